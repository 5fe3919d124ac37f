// Package reportjob is the program of a Campaign's report Job, which writes the summary and the
// report. It ends as a solver pod does: see package solverpod for the exit codes.
package reportjob

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/report"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// TaskVariable is the environment variable that holds the [Task], as JSON. Its value and the JSON
// names are released, and stay.
const TaskVariable = "NESTSOLVE_CLOSING_TASK"

// Task says which solves to report on, and where.
type Task struct {
	solverpod.Place
	// Campaign is the title of the report.
	Campaign string `json:"campaign"`
	// Folder receives the Campaign's own report, since Campaigns may share a prefix. The top of the
	// prefix gets a copy, where a local run would put it.
	Folder string `json:"folder"`
	// SolveList names the files that, joined, hold the solve list as campaign.WriteLedger writes it.
	SolveList []string `json:"ledger"`
	// TerminationLog is the file that receives the cause of a failure.
	TerminationLog string `json:"terminationLog"`
}

// Encode returns the value of [TaskVariable]. It holds no dollar sign, which Kubernetes would expand.
func (t Task) Encode() (string, error) {
	data, err := json.Marshal(t)
	return strings.ReplaceAll(string(data), "$", `\u0024`), err
}

// Run carries out an encoded task, prints the summary, and returns the exit code.
func Run(ctx context.Context, encoded string, stdout io.Writer) (int, error) {
	var t Task
	if err := json.Unmarshal([]byte(encoded), &t); err != nil {
		return solverpod.ExitGiveUp, fmt.Errorf("%s: %w", TaskVariable, err)
	}
	code, err := t.run(ctx, stdout)
	if err == nil {
		return code, nil
	}
	if ctx.Err() != nil {
		code = solverpod.ExitInterrupted
	}
	text := err.Error()
	message, _ := json.Marshal(v1.Summary{Message: text[:min(len(text), v1.MaxMessageLength)]}) // a string always encodes
	return code, errors.Join(err, os.WriteFile(t.TerminationLog, message, 0o644))
}

func (t Task) run(ctx context.Context, stdout io.Writer) (int, error) {
	entries, err := t.readSolveList()
	if err != nil {
		return solverpod.ExitRetry, err
	}
	results, err := t.Connect(ctx, func(err error) { fmt.Fprintln(stdout, "trying again:", err) })
	if err != nil {
		return solverpod.ExitStorage, err
	}
	if err := t.write(ctx, results, entries, stdout); err != nil {
		if results.Check(ctx) != nil {
			return solverpod.ExitStorage, err
		}
		return solverpod.ExitRetry, err
	}
	return solverpod.ExitStored, nil
}

func (t Task) readSolveList() ([]campaign.Entry, error) {
	var joined bytes.Buffer
	for _, file := range t.SolveList {
		part, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		joined.Write(part)
	}
	return campaign.ReadLedger(&joined)
}

func (t Task) write(ctx context.Context, results *store.Store, entries []campaign.Entry, stdout io.Writer) error {
	if err := solverpod.RecordFailures(ctx, results, entries); err != nil {
		return err
	}
	if err := solverpod.RemoveCheckpoints(ctx, results, entries); err != nil {
		fmt.Fprintln(stdout, "cleaning up failed:", err)
	}
	summary, err := report.Write(ctx, results, report.Options{Title: t.Campaign, Entries: entries, Folder: t.Folder})
	if err != nil {
		return err
	}
	summary.Print(stdout)
	_, err = report.Write(ctx, results, report.Options{Title: t.Campaign, Entries: entries})
	return err
}
