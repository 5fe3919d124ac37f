package controllers

import (
	"context"
	"sync"
	"time"

	"golang.org/x/time/rate"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/wait"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
)

const (
	// readingsPerSecond bounds the cost of live figures, however many solves run. A reading is
	// one request for a log and at most one write.
	readingsPerSecond = 5
	// logTimeout keeps a node that does not answer from holding up the workers.
	logTimeout = 2 * time.Second
)

// logReader returns the last lines of a pod's log.
type logReader func(ctx context.Context, pod *corev1.Pod) (string, error)

func tailLog(core corev1client.PodsGetter) logReader {
	return func(ctx context.Context, pod *corev1.Pod) (string, error) {
		ctx, cancel := context.WithTimeout(ctx, logTimeout)
		defer cancel()
		options := &corev1.PodLogOptions{Container: containerName, TailLines: new(int64(3)), LimitBytes: new(int64(16 << 10))}
		text, err := core.Pods(pod.Namespace).GetLogs(pod.Name, options).DoRaw(ctx)
		return string(text), err
	}
}

// readings shares out the turns at reading logs among the running solves.
type readings struct {
	interval time.Duration
	limiter  *rate.Limiter

	mu  sync.Mutex
	due map[types.NamespacedName]time.Time
}

func newReadings(interval time.Duration) *readings {
	return &readings{interval: interval, limiter: rate.NewLimiter(readingsPerSecond, readingsPerSecond), due: map[types.NamespacedName]time.Time{}}
}

// turn reports whether a running solve's log may be read now, and when to ask again.
// A solve's first turn comes after one interval, so that short ones cost nothing.
func (r *readings) turn(solve types.NamespacedName, now time.Time) (granted bool, next time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	due, known := r.due[solve]
	if due.After(now) {
		return false, due.Sub(now)
	}
	next = wait.Jitter(max(r.interval, time.Duration(len(r.due))*time.Second/readingsPerSecond), 0.5)
	r.due[solve] = now.Add(next)
	return known && r.limiter.AllowN(now, 1), next
}

func (r *readings) forget(solve types.NamespacedName) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.due, solve)
}
