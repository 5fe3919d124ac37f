package controllers

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

const (
	campaignWorkers = 4
	// coalescePeriod delays a Campaign's reconciliation, which reads every solve, so that one handles many
	// events.
	coalescePeriod = 250 * time.Millisecond
	// countsInterval is the least time between two writes that change only a Campaign's figures.
	countsInterval = time.Second
	// claimsInterval is how often a Campaign with outside solvers compares the live values and bounds of its solves.
	claimsInterval = 5 * time.Second
	// expectationsTimeout is how long a created NestedSolve or Job may be missing from the cache before it is
	// created again.
	expectationsTimeout = 15 * time.Second
)

// campaignReconciler manages a Campaign's NestedSolves, its batch Jobs, its report Job and its status.
type campaignReconciler struct {
	jobs   *jobRunner
	status *statusWriter
	events events.EventRecorder
	memos  sync.Map // of *campaignMemo, by name
}

// campaignMemo is what one reconciliation of a Campaign keeps in memory for the next. Losing it costs
// only repeated work, or a repeated event.
type campaignMemo struct {
	uid        types.UID
	generation int64
	cells      []campaign.Cell
	invalid    *cause
	entries    []campaign.Entry

	// expectations holds the creation times of the NestedSolves that are not in the cache yet.
	expectations map[string]time.Time
	// expectedBatches holds the batch Jobs that are not in the cache yet, by name.
	expectedBatches map[string]*batchJob

	statusTime    time.Time
	solveListJob  types.UID
	solveListTime time.Time

	// applyBlocker and cleanUpBlocker are why the API server last refused to change the NestedSolves and
	// to delete an old report Job. Only success clears them, since another error does not show that the
	// refusal has ended.
	applyBlocker, cleanUpBlocker *cause
}

func addCampaignController(mgr manager.Manager, jobs *jobRunner, woken *waker) error {
	enqueue := func(solve client.Object, q queue) {
		if owner := campaignOf(solve); owner != nil {
			q.AddAfter(requestFor(solve.GetNamespace(), owner.Name), coalescePeriod)
		}
	}
	return builder.ControllerManagedBy(mgr).
		For(&v1.Campaign{}).
		Watches(&v1.NestedSolve{}, handler.Funcs{
			CreateFunc: func(_ context.Context, e event.CreateEvent, q queue) { enqueue(e.Object, q) },
			DeleteFunc: func(_ context.Context, e event.DeleteEvent, q queue) { enqueue(e.Object, q) },
			UpdateFunc: func(_ context.Context, e event.UpdateEvent, q queue) {
				if concernsCampaign(e.ObjectOld.(*v1.NestedSolve), e.ObjectNew.(*v1.NestedSolve)) {
					enqueue(e.ObjectOld, q)
					enqueue(e.ObjectNew, q)
				}
			},
		}).
		Watches(&batchv1.Job{}, enqueueCampaign()).
		Watches(&corev1.Pod{}, enqueueCampaign()).
		WatchesRawSource(woken).
		WithOptions(controllerOptions(campaignWorkers)).
		Complete(&campaignReconciler{jobs: jobs, status: &statusWriter{client: mgr.GetClient()}, events: mgr.GetEventRecorder(operatorName)})
}

// concernsCampaign reports whether a solve's change affects its Campaign. A new live value or bound does not.
func concernsCampaign(before, after *v1.NestedSolve) bool {
	return before.Status.Phase != after.Status.Phase || before.Status.Message != after.Status.Message ||
		before.Status.StorageReached != after.Status.StorageReached || before.Generation != after.Generation || before.UID != after.UID ||
		before.Status.Failures != after.Status.Failures || before.Status.Restarts != after.Status.Restarts || before.Status.Workers != after.Status.Workers ||
		!equality.Semantic.DeepEqual(before.OwnerReferences, after.OwnerReferences)
}

// Reconcile advances one Campaign and writes its status, also after an error. Kubernetes deletes its
// children through their owner references, so deleting it needs no finalizer and no operator.
func (r *campaignReconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	c := &v1.Campaign{}
	if err := r.status.get(ctx, request.NamespacedName, c); err != nil || c.DeletionTimestamp != nil {
		if client.IgnoreNotFound(err) == nil {
			r.memos.Delete(request.NamespacedName)
			forgetCampaignMetrics(request.NamespacedName)
		}
		return result(0, client.IgnoreNotFound(err))
	}
	memo, before := r.memoOf(c), c.Status.DeepCopy()
	requeueAfter, err := r.step(ctx, c, memo)
	if errors.Is(err, errStale) {
		return result(0, err)
	}
	conditions{&c.Status.Conditions, c.Generation}.setError(err, before.Conditions)
	recordCampaignMetrics(c)
	if c.Status.CompletionTime != nil {
		memo.cells, memo.entries = nil, nil
	}
	if equality.Semantic.DeepEqual(before, &c.Status) {
		return result(requeueAfter, err)
	}
	if wait := countsInterval - r.jobs.clock.Since(memo.statusTime); wait > 0 && !urgent(before, &c.Status) {
		return result(sooner(requeueAfter, wait), err)
	}
	if writeErr := r.status.write(ctx, c); writeErr != nil {
		return result(requeueAfter, cmp.Or(err, writeErr))
	}
	memo.statusTime = r.jobs.clock.Now()
	emitCampaignEvents(r.events, c, before)
	return result(requeueAfter, err)
}

// urgent reports whether a change must be written without waiting for countsInterval.
func urgent(before, after *v1.CampaignStatus) bool {
	return before.ObservedGeneration != after.ObservedGeneration || before.Phase != after.Phase ||
		!equality.Semantic.DeepEqual(before.Report, after.Report)
}

func (r *campaignReconciler) memoOf(c *v1.Campaign) *campaignMemo {
	name := client.ObjectKeyFromObject(c)
	kept, _ := r.memos.Load(name)
	memo, _ := kept.(*campaignMemo)
	if memo == nil || memo.uid != c.UID {
		memo = &campaignMemo{uid: c.UID, expectations: map[string]time.Time{}, expectedBatches: map[string]*batchJob{}}
		r.memos.Store(name, memo)
	}
	if memo.generation != c.Generation || memo.cells == nil {
		cells, err := campaign.Expand(c)
		memo.generation, memo.cells, memo.invalid = c.Generation, cells, nil
		if err != nil {
			memo.invalid = &cause{reasonInvalidSpec, err.Error()}
		}
	}
	return memo
}

// step creates, updates and deletes NestedSolves, starts batches, and runs the report Job. It sets as much of the
// status as is known, even if it returns an error.
func (r *campaignReconciler) step(ctx context.Context, c *v1.Campaign, memo *campaignMemo) (requeueAfter time.Duration, err error) {
	if memo.invalid != nil {
		// The solves that exist are left as they are, so that a mistake in an edit loses no work.
		describeInvalid(c, *memo.invalid)
		return 0, nil
	}
	solves, err := r.listSolves(ctx, c, memo)
	if err != nil {
		return 0, err
	}
	todo := schedule(&c.Spec, solves, r.jobs.clock.Now())
	storage, blocker := resolveStorage(c.Spec.Storage, c.Spec.Pod, r.jobs.options.DefaultStorage)
	if blocker == nil {
		c.Status.Results = storageAddress(storage)
		blocker = refuseCells(solves.missing, storage, c.Spec.Pod, r.jobs.options)
	}
	if blocker != nil {
		todo.create, todo.remove, todo.launch = nil, nil, nil
	}
	err = r.apply(ctx, c, todo, memo)
	if requeueAfter = solves.requeueAfter; len(memo.expectations)+len(memo.expectedBatches) > 0 {
		requeueAfter = sooner(requeueAfter, expectationsTimeout)
	}
	if len(c.Spec.Solvers) > 0 && len(solves.unfinished) > 0 {
		requeueAfter = sooner(requeueAfter, claimsInterval)
	}
	switch refusal := refusalOf(err); {
	case err == nil:
		memo.applyBlocker = nil
	case errors.Is(err, errNameTaken):
		memo.applyBlocker, requeueAfter, err = &cause{reasonNameTaken, err.Error()}, 2*time.Second, nil
	case refusal != nil:
		memo.applyBlocker, requeueAfter, err = refusal, refusalInterval, nil
	}

	report, reportErr := r.reconcileReport(ctx, c, solves, memo)
	describeCampaign(c, solves, cmp.Or(memo.applyBlocker, blocker), report, r.jobs.clock.Now())
	return sooner(requeueAfter, report.requeueAfter), errors.Join(err, reportErr)
}
