package controllers

// This file runs a Campaign's report Job. The Job has no API token, so it gets the solve list
// (every solve with its outcome) in ConfigMaps.

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/internal/execution/reportjob"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	reasonSolvesLeft   = "SolvesLeft"
	reasonReportStored = "ReportStored"
	reasonReportFailed = "ReportFailed"

	// solveListPartBytes leaves room under a ConfigMap's 1 MiB.
	solveListPartBytes = 900 << 10
	// solveListKey is the ConfigMap's key. Its value is released, and stays.
	solveListKey   = "ledger"
	reportDeadline = time.Hour
)

var solvesLeft = cause{reasonSolvesLeft, "the report is written when all solves have ended"}

// reportState is the state of a Campaign's report Job. Its cause is that of the Reported condition.
type reportState struct {
	cause
	// done says that the report is stored, or has been given up.
	done         bool
	blocker      *cause
	requeueAfter time.Duration
}

// reconcileReport runs the report Job once every solve has ended, and again whenever their outcomes change.
// The state that it returns is valid even with an error.
func (r *campaignReconciler) reconcileReport(ctx context.Context, c *v1.Campaign, solves *solveSet, memo *campaignMemo) (reportState, error) {
	status, last := &c.Status.Report, reportOf(c)
	t := r.reportTask(c, solves.entries, memo)
	objects, err := r.jobs.listObjects(ctx, t)
	var next time.Duration
	if err == nil {
		next, err = r.jobs.cleanUp(ctx, t, objects, last.done)
	}
	refusal := refusalOf(err)
	if refusal != nil || err == nil {
		memo.cleanUpBlocker = refusal
	}
	last.blocker = cmp.Or(memo.cleanUpBlocker, last.blocker)
	if refusal != nil && !last.done {
		last.requeueAfter = refusalInterval
		return last, nil
	}
	// From here on, an error only keeps the next Job from starting. The revision is still brought up
	// to date, or else an old report would make an edited Campaign look complete.
	current := reportState{cause: solvesLeft, blocker: memo.cleanUpBlocker, requeueAfter: next}
	revision := ""
	if len(solves.outcomes) == len(solves.entries) {
		revision = reportRevision(c.Spec.Storage, solves.entries)
	}
	edited := c.Generation != c.Status.ObservedGeneration
	if revision != status.Revision || edited && last.reason == reasonReportFailed {
		// Attempts are never numbered twice, so no earlier Job is mistaken for the new report's.
		// That Job is created in the next reconciliation, once its number is in the status.
		if status.Revision != "" {
			status.Attempts = v1.Attempts{Restarts: status.Failures + status.Restarts + 1}
		}
		if status.Revision = revision; revision != "" {
			current.cause = cause{reasonStarting, "the report Job is starting"}
		}
		return current, err
	}
	if revision == "" {
		return current, err
	}
	if last.done || err != nil {
		last.requeueAfter = next
		return last, err
	}
	seen, done, err := r.jobs.advance(ctx, t, objects)
	if err != nil {
		return last, err
	}
	current = reportStateAfter(c, seen, done, last)
	current.requeueAfter = sooner(seen.requeueAfter, next)
	return current, nil
}

// reportOf reads the report Job's state back from the status.
func reportOf(c *v1.Campaign) reportState {
	reported := meta.FindStatusCondition(c.Status.Conditions, v1.ConditionReported)
	if reported == nil {
		return reportState{cause: solvesLeft}
	}
	last := reportState{cause: cause{reported.Reason, reported.Message}, done: reported.Reason == reasonReportStored || reported.Reason == reasonReportFailed}
	// A blocked report Job gives both conditions the same reason.
	if blocked := meta.FindStatusCondition(c.Status.Conditions, v1.ConditionBlocked); blocked != nil && blocked.Reason == reported.Reason {
		last.blocker = &cause{reported.Reason, reported.Message}
	}
	return last
}

func reportStateAfter(c *v1.Campaign, seen observation, done bool, last reportState) reportState {
	current := reportState{done: done, cause: cause{fitSchema(v1.Summary{Reason: cmp.Or(seen.reason, reasonRunning)}).Reason, "the report Job: " + cmp.Or(seen.message, "it is running")}}
	switch {
	case seen.state == stored:
		current.cause = cause{reasonReportStored, "the report is " + c.Status.Results + "/" + path.Join(reportFolder(c), "report.html")}
	case seen.state == oomKilled:
		current.cause = cause{reasonReportFailed, "the report Job ran out of memory: write the report with nestsolve report " + c.Status.Results}
	case done:
		current.reason = reasonReportFailed
	case last.reason == solverpod.ReasonStorageUnavailable && (seen.state == pending || seen.state == running):
		current.cause = last.cause
		current.blocker = &last.cause
	case seen.state == blocked || seen.state == storageDown:
		current.blocker = &cause{current.reason, current.message}
	}
	return current
}

func reportFolder(c *v1.Campaign) string {
	return path.Join(storelayout.Campaigns, c.Namespace, c.Name)
}

// reportRevision is a hash of what the report covers. The report is written again when it changes.
func reportRevision(storage *v1.Storage, entries []campaign.Entry) string {
	hash := sha256.New()
	fmt.Fprintln(hash, shortHash(location(storage)))
	for k := range entries {
		s := &entries[k].Summary
		fmt.Fprintln(hash, entries[k].Name, s.Outcome, s.Key, s.Reason)
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// reportTask returns the task of writing the report. Each of its Jobs owns the ConfigMaps with its
// solve list.
func (r *campaignReconciler) reportTask(c *v1.Campaign, entries []campaign.Entry, memo *campaignMemo) *task {
	t := &task{
		owner: c, role: roleReport, labels: map[string]string{v1.CampaignLabel: campaign.LabelValue(c.Name)},
		execution: &c.Spec.Execution, attempts: &c.Status.Report.Attempts,
	}
	t.program = func(place solverpod.Place, files *mounts) (program, error) {
		parts, err := solveListParts(entries)
		if err != nil {
			return program{}, err
		}
		work := reportjob.Task{Place: place, Campaign: c.Name, Folder: reportFolder(c), TerminationLog: corev1.TerminationMessagePathDefault}
		for k := range parts {
			work.SolveList = append(work.SolveList, files.add(v1.KeyRef{Name: solveListName(t.jobName(), k), Key: solveListKey}, false))
		}
		text, err := work.Encode()
		// Some node has the solves' memory limit, since they ran. A report on many results may need more.
		memory := max(c.Spec.Limits.Memory.Value(), (256+int64(len(entries))/16)<<20)
		return program{
			args:     []string{"operator", "close"},
			env:      taskVariables(reportjob.TaskVariable, text),
			memory:   *resource.NewQuantity(memory, resource.BinarySI),
			deadline: reportDeadline,
		}, err
	}
	t.prepare = func(ctx context.Context, job *batchv1.Job) error {
		if memo.solveListJob == job.UID && r.jobs.clock.Since(memo.solveListTime) < lookupInterval {
			return nil
		}
		err := r.createSolveList(ctx, t, job, entries)
		if err == nil {
			memo.solveListJob, memo.solveListTime = job.UID, r.jobs.clock.Now()
		}
		return err
	}
	return t
}

func solveListName(job string, part int) string { return fmt.Sprintf("%s-%d", job, part) }

func solveListParts(entries []campaign.Entry) ([][]byte, error) {
	var data bytes.Buffer
	err := campaign.WriteLedger(&data, entries)
	return slices.Collect(slices.Chunk(data.Bytes(), solveListPartBytes)), err
}

func (r *campaignReconciler) createSolveList(ctx context.Context, t *task, job *batchv1.Job, entries []campaign.Entry) error {
	parts, err := solveListParts(entries)
	for k := 0; k < len(parts) && err == nil; k++ {
		err = client.IgnoreAlreadyExists(r.jobs.client.Create(ctx, &corev1.ConfigMap{
			ObjectMeta: metav1.ObjectMeta{
				Name:            solveListName(job.Name, k),
				Namespace:       job.Namespace,
				Labels:          t.labels,
				OwnerReferences: []metav1.OwnerReference{{APIVersion: batchv1.SchemeGroupVersion.String(), Kind: "Job", Name: job.Name, UID: job.UID}},
			},
			Immutable:  new(true),
			BinaryData: map[string][]byte{solveListKey: parts[k]},
		}))
	}
	return err
}
