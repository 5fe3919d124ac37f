package controllers

// This file requests pods' logs, and limits how often.

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/wait"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"

	"nestsolve.dev/nestsolve/internal/batch"
)

// tailTimeout keeps a node that does not answer from holding up the workers.
const tailTimeout = 2 * time.Second

// logOpener requests a part of the log of a pod's solver.
type logOpener func(ctx context.Context, pod *corev1.Pod, options corev1.PodLogOptions) (io.ReadCloser, error)

func openLog(core corev1client.PodsGetter) logOpener {
	return func(ctx context.Context, pod *corev1.Pod, options corev1.PodLogOptions) (io.ReadCloser, error) {
		options.Container = containerName
		return core.Pods(pod.Namespace).GetLogs(pod.Name, &options).Stream(ctx)
	}
}

// tailLog returns the last lines of a pod's log.
func tailLog(ctx context.Context, open logOpener, pod *corev1.Pod) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, tailTimeout)
	defer cancel()
	body, err := open(ctx, pod, corev1.PodLogOptions{TailLines: new(int64(3)), LimitBytes: new(int64(16 << 10))})
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(body)
	return string(text), errors.Join(err, body.Close())
}

// lastLine returns the last complete line of the solver in a termination message or in the tail of a log.
func lastLine(text string) (batch.Line, bool) {
	for _, text := range slices.Backward(strings.Split(text, "\n")) {
		if line, ok := batch.ParseLine(text); ok {
			return line, true
		}
	}
	return batch.Line{}, false
}

// logReads limits the rate of log requests, and spreads them evenly over the running solves or batches.
type logReads struct {
	limiter *rate.Limiter

	mu  sync.Mutex
	due map[types.NamespacedName]time.Time
}

func newLogReads(perSecond int) *logReads {
	return &logReads{limiter: rate.NewLimiter(rate.Limit(perSecond), perSecond), due: map[types.NamespacedName]time.Time{}}
}

// allow reports whether the log of the solve or Job with that name may be read now, and when to ask again.
// The first read comes after one interval, so that a short run costs nothing.
func (r *logReads) allow(name types.NamespacedName, interval time.Duration, now time.Time) (granted bool, next time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	due, known := r.due[name]
	if due.After(now) {
		return false, due.Sub(now)
	}
	next = wait.Jitter(max(interval, time.Duration(len(r.due))*time.Second/time.Duration(r.limiter.Burst())), 0.5)
	r.due[name] = now.Add(next)
	return known && r.limiter.AllowN(now, 1), next
}

func (r *logReads) forget(name types.NamespacedName) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.due, name)
}
