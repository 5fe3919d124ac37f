package controllers

// This file reads the state of a batch Job, whose one pod makes several solves. The Campaign creates it
// (batch_create.go), the batch controller reads its log and deletes it (batch_controller.go), and each
// of its NestedSolves takes its own state from it (batch_member.go).
//
// The Job lists one attempt of each solve. Only the attempt that the pod is at can be charged with the
// pod's end. Those behind it have not begun, so they go to another Job unchanged, at the cost of no write.

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
)

const (
	// batchedAnnotation marks a NestedSolve whose Jobs its Campaign creates. It is set at creation, and stays.
	batchedAnnotation = "nestsolve.dev/batched"
	// membersAnnotation lists the members of a batch Job and of its pod in order, as NAME/ATTEMPT.
	membersAnnotation = "nestsolve.dev/solves"
)

func batched(solve *v1.NestedSolve) bool { return solve.Annotations[batchedAnnotation] != "" }

// member is one attempt of the NestedSolve with that name.
type member struct{ name, attempt string }

// memberOf returns a solve's current attempt.
func memberOf(solve *v1.NestedSolve) member {
	return member{solve.Name, attemptID(solve.UID, solve.Status.Attempts)}
}

// isOpen reports whether m is the current attempt of a solve that has not ended. solve may be nil.
func (m member) isOpen(solve *v1.NestedSolve) bool {
	return solve != nil && solve.DeletionTimestamp == nil && solve.Status.Outcome == "" && memberOf(solve) == m
}

func formatMembers(members []member) string {
	words := make([]string, len(members))
	for k, m := range members {
		words[k] = m.name + "/" + m.attempt
	}
	return strings.Join(words, " ")
}

// membersOf returns the members of a Job or pod, which has none unless it belongs to a batch.
func membersOf(object client.Object) []member {
	list := object.GetAnnotations()[membersAnnotation]
	members := make([]member, 0, strings.Count(list, "/"))
	for word := range strings.FieldsSeq(list) {
		name, attempt, _ := strings.Cut(word, "/")
		members = append(members, member{name, attempt})
	}
	return members
}

// batchJob is the state of a batch Job at one moment.
type batchJob struct {
	name, campaign string
	members        []member
	created        time.Time
	// job is nil once it is deleted, and pod is nil while there is none.
	job *batchv1.Job
	pod *corev1.Pod
	log batchLog

	// at is the pod's newest line. Until there is one, the pod counts as being at its first member, log.first.
	at batch.Line
	// running says that the container runs, and over that it will not run again.
	running, over bool
	// uncertain says that the container has ended with no termination message, and its log is yet to be read.
	uncertain bool
	// requeueAfter is the time until the pod's node may count as lost, which no watch event announces.
	requeueAfter time.Duration
}

// listBatches returns the batch Jobs under a key of [ownerIndex], oldest first. A deleted Job is among
// them for as long as its pod exists.
func (r *jobRunner) listBatches(ctx context.Context, namespace, key string) ([]*batchJob, error) {
	objects, err := r.listIndexed(ctx, namespace, key)
	byName, now := map[string]*batchJob{}, r.clock.Now()
	pods := map[string][]corev1.Pod{}
	add := func(name string, object client.Object) {
		if byName[name] == nil {
			byName[name] = &batchJob{
				name: name, campaign: object.GetAnnotations()[ownerAnnotation], members: membersOf(object), created: object.GetCreationTimestamp().Time,
			}
		}
	}
	for k := range objects.jobs {
		job := &objects.jobs[k]
		add(job.Name, job)
		byName[job.Name].job = job
	}
	for k := range objects.pods {
		pod := &objects.pods[k]
		name := pod.Labels[batchv1.JobNameLabel]
		add(name, pod)
		// A deleted Job's name may have been given to another batch with the same first member.
		if job := byName[name].job; job == nil || job.Annotations[membersAnnotation] == pod.Annotations[membersAnnotation] {
			pods[name] = append(pods[name], *pod)
		}
	}
	batches := make([]*batchJob, 0, len(byName))
	for name, b := range byName {
		if len(b.members) == 0 {
			continue // It is not the operator's, and has a label that looks like a key.
		}
		b.pod = taskObjects{pods: pods[name]}.pod(name, now)
		b.log = r.batchLogs.of(client.ObjectKey{Namespace: namespace, Name: name}, b.job, b.pod)
		b.locate(now)
		batches = append(batches, b)
	}
	slices.SortFunc(batches, func(a, b *batchJob) int { return cmp.Or(a.created.Compare(b.created), cmp.Compare(a.name, b.name)) })
	return batches, err
}

// locate finds out where the pod is, from its log and its termination message.
func (b *batchJob) locate(now time.Time) {
	if b.at = b.log.newest; b.at.Index < b.log.first {
		b.at = batch.Line{Index: b.log.first}
	}
	if b.pod == nil {
		b.over = jobFinished(b.job)
		return
	}
	seen := observePod(b.pod, now)
	b.running, b.over, b.requeueAfter = seen.state == running, seen.state.endsAttempt(), seen.requeueAfter
	if exit := containerState(b.pod).Terminated; exit != nil {
		line, found := lastLine(exit.Message)
		if found = found && lineFits(line, b.members) && line.Index >= b.at.Index; found {
			b.at = line
		}
		b.uncertain = !found && !b.log.closed && len(b.members) > 1
	}
}

// lineFits reports whether a line is about the member at its index. An image from before batches existed
// makes only the first solve, and names none.
func lineFits(line batch.Line, members []member) bool {
	return line.Index < len(members) && (line.Solve == members[line.Index].name || line.Solve == "" && line.Index == 0)
}

// holds reports whether the member at k has begun in this Job, or still may.
func (b *batchJob) holds(k int) bool {
	// The cache may have a Job's end before it has its pod. If there really is none, the Job is soon deleted.
	unseen := b.pod == nil && b.job != nil && b.job.DeletionTimestamp == nil
	return k >= b.log.first && (k <= b.at.Index || b.uncertain || unseen || !b.over && !b.at.Last)
}

// unlocated reports whether the pod runs and no line of its log has been seen, as after a restart of the
// operator. It may then be at any member.
func (b *batchJob) unlocated() bool { return b.running && b.log.newest == batch.Line{} }

// hasWaiting reports whether the pod may still go on to another member.
func (b *batchJob) hasWaiting() bool {
	return b.at.Index+1 < len(b.members) && b.holds(b.at.Index+1)
}

// findBatch returns the Job that holds a member, and the member's position in it. It returns nil if none does.
// Two hold it if Kueue has started a Job again after its first pod gave the member back. The newer one counts.
func (r *jobRunner) findBatch(ctx context.Context, namespace string, m member) (*batchJob, int, error) {
	batches, err := r.listBatches(ctx, namespace, ownerKey(keyMember, m.name))
	for _, b := range slices.Backward(batches) {
		if k := slices.Index(b.members, m); k >= 0 && b.holds(k) {
			return b, k, err
		}
	}
	return nil, 0, err
}
