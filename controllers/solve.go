package controllers

import (
	"cmp"
	"context"
	"errors"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/client-go/tools/events"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/solverpod"
)

// solveWorkers leaves workers free even when every request for a log waits until it times out.
const solveWorkers = 24

// solveReconciler runs a NestedSolve's attempts and writes its status.
type solveReconciler struct {
	jobs     *jobRunner
	status   *statusWriter
	logReads *logReads
	events   events.EventRecorder
}

func addSolveController(mgr manager.Manager, jobs *jobRunner, woken *waker) error {
	return builder.ControllerManagedBy(mgr).
		For(&v1.NestedSolve{}).
		Watches(&batchv1.Job{}, enqueueSolves()).
		Watches(&corev1.Pod{}, enqueueSolves()).
		WatchesRawSource(woken).
		WithOptions(controllerOptions(solveWorkers)).
		Complete(&solveReconciler{
			jobs:     jobs,
			status:   &statusWriter{client: mgr.GetClient()},
			logReads: newLogReads(logReadsPerSecond),
			events:   mgr.GetEventRecorder(operatorName),
		})
}

// controllerOptions bounds the pause after an error, so that work continues soon after an outage.
func controllerOptions(workers int) controller.Options {
	return controller.Options{
		MaxConcurrentReconciles: workers,
		RateLimiter:             workqueue.NewTypedItemExponentialFailureRateLimiter[reconcile.Request](50*time.Millisecond, 30*time.Second),
	}
}

// Reconcile advances one NestedSolve and writes its status, also after an error.
func (r *solveReconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	solve := &v1.NestedSolve{}
	if err := r.status.get(ctx, request.NamespacedName, solve); err != nil || solve.DeletionTimestamp != nil {
		if client.IgnoreNotFound(err) == nil {
			r.logReads.forget(request.NamespacedName)
		}
		return result(0, client.IgnoreNotFound(err))
	}
	before := solve.Status.DeepCopy()
	seen, err := r.step(ctx, solve)
	if errors.Is(err, errStale) {
		return result(0, err)
	}
	// A new solve is Pending by default. In a batch it stays so, with no write, until its turn comes.
	if err == nil && before.ObservedGeneration <= 0 && (seen.routine || seen.state == unknown) {
		return result(seen.requeueAfter, nil)
	}
	describeSolve(solve)
	conditions{&solve.Status.Conditions, solve.Generation}.setError(err, before.Conditions)
	if equality.Semantic.DeepEqual(before, &solve.Status) {
		return result(seen.requeueAfter, err)
	}
	// Most pods start within seconds, so the write that says Pending is put off.
	fresh := err == nil && before.ObservedGeneration <= 0 && seen.state == pending && solve.Status.Attempts == before.Attempts
	if wait := explainAfter - r.jobs.clock.Since(solve.CreationTimestamp.Time); fresh && wait > 0 {
		return result(sooner(seen.requeueAfter, wait), nil)
	}
	if writeErr := r.status.write(ctx, solve); writeErr != nil {
		return result(seen.requeueAfter, cmp.Or(err, writeErr))
	}
	r.emitEvents(solve, before, seen)
	return result(seen.requeueAfter, err)
}

// step cleans up, advances the current attempt and records it in the status. If it returns an
// error, it has left the status as it was.
func (r *solveReconciler) step(ctx context.Context, solve *v1.NestedSolve) (observation, error) {
	cell, invalid := campaign.Single(solve)
	t := solveTask(solve, cell.Solve)
	objects, err := r.jobs.listObjects(ctx, t)
	if err != nil {
		return observation{}, err
	}
	ended := solve.Status.Outcome != ""
	next, err := r.jobs.cleanUp(ctx, t, objects, ended)
	if refusal := refusalOf(err); refusal != nil && !ended {
		seen := blockedBy(*refusal)
		recordObservation(&solve.Status, seen, false, r.jobs.clock.Now())
		return seen, nil
	}
	if err != nil {
		return observation{}, err
	}
	if ended {
		return observation{requeueAfter: sooner(next, countWorkers(solve, objects, r.jobs.clock.Now()))}, nil
	}
	seen, done := observation{state: unrecoverable}, true
	switch {
	case invalid != nil:
		seen.cause = cause{reasonInvalidSpec, invalid.Error()}
	case batched(solve):
		seen, done, err = r.jobs.advanceMember(ctx, t, solve)
	default:
		seen, done, err = r.jobs.advance(ctx, t, objects)
	}
	if err != nil {
		return observation{}, err
	}
	seen.requeueAfter = sooner(seen.requeueAfter, sooner(next, countWorkers(solve, objects, r.jobs.clock.Now())))
	if seen.state == running {
		seen.requeueAfter = sooner(seen.requeueAfter, r.readProgress(ctx, solve, seen))
	} else {
		r.logReads.forget(client.ObjectKeyFromObject(solve))
	}
	if t.workers > 0 {
		seen.improve(solve.Status.Summary)
	}
	recordObservation(&solve.Status, seen, done, r.jobs.clock.Now())
	return seen, nil
}

func solveTask(solve *v1.NestedSolve, what v1.Solve) *task {
	labels := map[string]string{v1.SolveLabel: campaign.LabelValue(solve.Name)}
	if owner := campaignOf(solve); owner != nil {
		labels[v1.CampaignLabel] = campaign.LabelValue(owner.Name)
	}
	return &task{
		owner: solve, role: roleSolver, labels: labels, execution: &solve.Spec.Execution, attempts: &solve.Status.Attempts, workers: workersOf(solve),
		solver: what.Solver(),
		program: func(place solverpod.Place, files *mounts) (program, error) {
			return solverProgram([]v1.Solve{what}, nil, place, files)
		},
	}
}

// emitEvents records the events and metrics of a status change that has been written. A solve that
// succeeds has no event, since a Campaign has thousands of solves.
func (r *solveReconciler) emitEvents(solve *v1.NestedSolve, before *v1.NestedSolveStatus, seen observation) {
	s := &solve.Status
	recordAttemptMetrics(solve, before, seen.state)
	switch {
	case s.Outcome.HasResult():
	case seen.unstored():
		r.events.Eventf(solve, nil, corev1.EventTypeWarning, reasonResultNotStored, "Solve", "%s", s.Message)
	case seen.state == interrupted:
		r.events.Eventf(solve, nil, corev1.EventTypeNormal, s.Reason, "Solve", "%s", s.Message)
	case seen.state.endsAttempt() && seen.state != storageDown,
		s.Phase == v1.PhaseBlocked && (before.Phase != v1.PhaseBlocked || before.Reason != s.Reason):
		r.events.Eventf(solve, nil, corev1.EventTypeWarning, s.Reason, "Solve", "%s", s.Message)
	}
}
