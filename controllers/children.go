package controllers

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

const (
	// maxWrites bounds the writes of one reconciliation, so that status and edits are not kept waiting.
	maxWrites = 500
	// writesInFlight is how many of them are sent at once.
	writesInFlight = 8
)

// errNameTaken is wrapped when a NestedSolve's name belongs to another owner.
var errNameTaken = errors.New("belongs to something else, and must be deleted before this Campaign can create its own")

// listSolves matches a Campaign's cells with its cached NestedSolves and batch Jobs, and with those that
// the memo expects.
func (r *campaignReconciler) listSolves(ctx context.Context, c *v1.Campaign, memo *campaignMemo) (*solveSet, error) {
	// The Jobs come first. One is deleted only once the cache has its solves' outcomes, so in this order no
	// solve that has ended seems to wait for a Job.
	batches, err := r.jobs.listBatches(ctx, c.Namespace, ownerKey(roleBatch, c.Name))
	if err != nil {
		return nil, err
	}
	var children v1.NestedSolveList
	err = r.jobs.client.List(ctx, &children, client.InNamespace(c.Namespace), client.MatchingFields{ownerIndex: string(c.UID)}, client.UnsafeDisableDeepCopy)
	if err != nil {
		return nil, err
	}
	for k := range children.Items {
		delete(memo.expectations, children.Items[k].Name)
	}
	now := r.jobs.clock.Now()
	maps.DeleteFunc(memo.expectations, func(_ string, at time.Time) bool { return now.Sub(at) > expectationsTimeout })
	solves := newSolveSet(&c.Spec, memo.cells, children.Items, func(name string) bool { return !memo.expectations[name].IsZero() }, memo.entries)
	solves.addBatches(memo.withExpectedBatches(batches, solves, now), now)
	memo.entries, solves.creationRefused = solves.entries, memo.applyBlocker != nil
	return solves, nil
}

// apply makes the changes, and notes in the memo what it has created. It stops at the first error.
// Each write causes a watch event, so the next reconciliation makes the remaining changes.
func (r *campaignReconciler) apply(ctx context.Context, c *v1.Campaign, todo changes, memo *campaignMemo) error {
	var mu sync.Mutex
	var writes []func() error
	for _, b := range todo.withdraw {
		writes = append(writes, func() error {
			_, err := r.jobs.deleteJob(ctx, b.job, b.pod)
			return err
		})
	}
	for _, l := range todo.launch {
		writes = append(writes, func() error {
			b, err := r.createBatch(ctx, c, l)
			mu.Lock()
			defer mu.Unlock()
			if err == nil && b != nil {
				memo.expectedBatches[b.name] = b
			}
			return err
		})
	}
	for _, u := range todo.update {
		writes = append(writes, func() error {
			changed := u.solve.DeepCopy()
			changed.Spec.Execution = *u.execution.DeepCopy()
			setMaxPods(changed, u.maxPods)
			return client.IgnoreNotFound(r.jobs.client.Patch(ctx, changed, client.MergeFrom(u.solve)))
		})
	}
	for _, solve := range todo.remove {
		writes = append(writes, func() error { return r.remove(ctx, solve) })
	}
	var taken error
	for _, cell := range todo.create {
		writes = append(writes, func() error {
			err := r.create(ctx, c, cell)
			mu.Lock()
			defer mu.Unlock()
			if errors.Is(err, errNameTaken) {
				taken = err // The other solves are still created.
				return nil
			}
			if err == nil {
				memo.expectations[cell.Name] = r.jobs.clock.Now()
			}
			return err
		})
	}
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(writesInFlight)
	for _, write := range writes[:min(len(writes), maxWrites)] {
		if failed.Err() == nil {
			group.Go(write)
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return taken
}

func setMaxPods(solve *v1.NestedSolve, value string) {
	if value == "" {
		delete(solve.Annotations, maxPodsAnnotation)
	} else {
		metav1.SetMetaDataAnnotation(&solve.ObjectMeta, maxPodsAnnotation, value)
	}
}

func (r *campaignReconciler) remove(ctx context.Context, solve *v1.NestedSolve) error {
	target := &v1.NestedSolve{ObjectMeta: metav1.ObjectMeta{Namespace: solve.Namespace, Name: solve.Name}}
	err := r.jobs.client.Delete(ctx, target, client.Preconditions{UID: &solve.UID})
	if apierrors.IsConflict(err) {
		return nil
	}
	return client.IgnoreNotFound(err)
}

// create makes a cell's NestedSolve, or adopts the one that an earlier Campaign of the same
// name has left behind with kubectl delete --cascade=orphan.
func (r *campaignReconciler) create(ctx context.Context, c *v1.Campaign, cell *campaign.Cell) error {
	owner := *metav1.NewControllerRef(c, v1.GroupVersion.WithKind(campaignKind))
	solve := &v1.NestedSolve{
		ObjectMeta: metav1.ObjectMeta{
			Name:            cell.Name,
			Namespace:       c.Namespace,
			Labels:          map[string]string{v1.CampaignLabel: campaign.LabelValue(c.Name)},
			OwnerReferences: []metav1.OwnerReference{owner},
		},
		Spec: v1.NestedSolveSpec{Solve: *cell.Solve.DeepCopy(), Execution: *c.Spec.Execution.DeepCopy()},
	}
	if sharesPods(&c.Spec) {
		solve.Annotations = map[string]string{batchedAnnotation: "true"}
	}
	setMaxPods(solve, maxPodsOf(&c.Spec))
	if err := r.jobs.client.Create(ctx, solve); !apierrors.IsAlreadyExists(err) {
		return err
	}
	existing := &v1.NestedSolve{}
	if err := r.jobs.live.Get(ctx, client.ObjectKeyFromObject(solve), existing); err != nil {
		return err
	}
	if metav1.IsControlledBy(existing, c) {
		return nil
	}
	if metav1.GetControllerOfNoCopy(existing) != nil || existing.DeletionTimestamp != nil || !equality.Semantic.DeepEqual(existing.Spec.Solve, cell.Solve) {
		return fmt.Errorf("the NestedSolve %s %w", cell.Name, errNameTaken)
	}
	adopted := existing.DeepCopy()
	adopted.OwnerReferences = append(adopted.OwnerReferences, owner)
	return r.jobs.client.Patch(ctx, adopted, client.MergeFromWithOptions(existing, client.MergeFromWithOptimisticLock{}))
}
