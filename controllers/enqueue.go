package controllers

// This file turns events into requests for a controller.

import (
	"context"
	"sync/atomic"

	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
)

type queue = workqueue.TypedRateLimitingInterface[reconcile.Request]

func requestFor(namespace, name string) reconcile.Request {
	return reconcile.Request{NamespacedName: types.NamespacedName{Namespace: namespace, Name: name}}
}

// enqueueNames maps an object to those in its namespace that have the given names.
func enqueueNames(names func(client.Object) []string) handler.EventHandler {
	return handler.EnqueueRequestsFromMapFunc(func(_ context.Context, o client.Object) (requests []reconcile.Request) {
		for _, name := range names(o) {
			if name != "" {
				requests = append(requests, requestFor(o.GetNamespace(), name))
			}
		}
		return requests
	})
}

// enqueueSolves maps a Job or a pod to the NestedSolves that it runs.
func enqueueSolves() handler.EventHandler {
	return enqueueNames(func(o client.Object) (names []string) {
		if roleOf(o) == roleSolver {
			return []string{o.GetAnnotations()[ownerAnnotation]}
		}
		for _, m := range membersOf(o) {
			names = append(names, m.name)
		}
		return names
	})
}

// enqueueCampaign maps a report Job or a batch Job, or its pod, to its Campaign.
func enqueueCampaign() handler.EventHandler {
	enqueue := func(o client.Object, q queue) {
		switch request := requestFor(o.GetNamespace(), o.GetAnnotations()[ownerAnnotation]); {
		case request.Name == "":
		case roleOf(o) == roleReport:
			q.Add(request)
		case roleOf(o) == roleBatch:
			q.AddAfter(request, coalescePeriod)
		}
	}
	return handler.Funcs{
		CreateFunc: func(_ context.Context, e event.CreateEvent, q queue) { enqueue(e.Object, q) },
		DeleteFunc: func(_ context.Context, e event.DeleteEvent, q queue) { enqueue(e.Object, q) },
		UpdateFunc: func(_ context.Context, e event.UpdateEvent, q queue) { enqueue(e.ObjectNew, q) },
	}
}

// waker is a source of requests through which one controller wakes another. A request from before that
// one has started is dropped, since it begins by reconciling every object.
type waker struct{ queue atomic.Pointer[queue] }

// Start implements source.Source.
func (w *waker) Start(_ context.Context, q queue) error {
	w.queue.Store(&q)
	return nil
}

func (w *waker) wake(namespace, name string) {
	if q := w.queue.Load(); q != nil {
		(*q).Add(requestFor(namespace, name))
	}
}
