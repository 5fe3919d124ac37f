package controllers

import (
	"context"
	"time"

	"golang.org/x/time/rate"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/lru"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"
)

const (
	// warningInterval is how often the events of a waiting Job or pod are read.
	warningInterval = 10 * time.Second
	// stuckAfter is how long a Job or pod may wait with no stated cause before it counts as blocked.
	stuckAfter = 10 * time.Minute
)

// warnings reads why a Job has no pod, or a pod no container. Kubernetes tells a used-up quota
// and a missing volume only in events, which are too many to watch and costly to list.
type warnings struct {
	live    client.Reader
	limiter *rate.Limiter
	known   *lru.Cache // of warning, by UID
}

type warning struct {
	message string
	read    time.Time
}

func newWarnings(live client.Reader) *warnings {
	return &warnings{live: live, limiter: rate.NewLimiter(2, 20), known: lru.New(4096)}
}

// explain returns the verdict on an object that waits, given the one that its status supports.
func (w *warnings) explain(ctx context.Context, object client.Object, v verdict, otherwise string) verdict {
	waited := time.Since(object.GetCreationTimestamp().Time)
	if waited < patience {
		v.recheck = sooner(v.recheck, patience-waited)
		return v
	}
	v.recheck = sooner(v.recheck, warningInterval)
	if message := w.latest(ctx, object); message != "" {
		v.state, v.cause = blocked, cause{classify(message, otherwise), message}
	} else if waited > stuckAfter {
		v.state, v.cause = blocked, cause{reasonPodStuck, "after " + stuckAfter.String() + " and with no warning from Kubernetes, " + v.message}
	}
	return v
}

// latest returns the last warning about an object, or the last that was read if reading is not due.
func (w *warnings) latest(ctx context.Context, object client.Object) string {
	cached, _ := w.known.Get(object.GetUID())
	last, _ := cached.(warning)
	if time.Since(last.read) < warningInterval || !w.limiter.Allow() {
		return last.message
	}
	var events corev1.EventList
	err := w.live.List(ctx, &events, client.InNamespace(object.GetNamespace()),
		client.MatchingFields{"involvedObject.uid": string(object.GetUID()), "type": corev1.EventTypeWarning})
	if err != nil {
		log.FromContext(ctx).Error(err, "Cannot read events", "object", object.GetName())
		return last.message
	}
	last.read = time.Now()
	var newest time.Time
	for _, event := range events.Items {
		at := event.CreationTimestamp.Time
		if event.LastTimestamp.After(at) {
			at = event.LastTimestamp.Time
		}
		// The pod's own condition says whether it still lacks a node.
		if event.Reason != "FailedScheduling" && !at.Before(newest) {
			newest, last.message = at, event.Message
		}
	}
	w.known.Add(object.GetUID(), last)
	return last.message
}

// sooner returns the shorter of two delays, where 0 means never.
func sooner(a, b time.Duration) time.Duration {
	if a <= 0 || b > 0 && b < a {
		return b
	}
	return a
}
