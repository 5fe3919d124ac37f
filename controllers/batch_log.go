package controllers

// This file keeps what has been read of the logs of batch pods. A termination message has room for only
// the last solve, so the log is how the others' outcomes reach the operator. What is lost of it costs a
// pod and no solving, since that pod finds the result in storage.

import (
	"bufio"
	"context"
	"errors"
	"io"
	"maps"
	"strings"
	"sync"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"nestsolve.dev/nestsolve/internal/batch"
)

const (
	batchLogTimeout = 5 * time.Second
	// maxLineBytes exceeds a line with its timestamp. Only notes are longer.
	maxLineBytes = 8 << 10
)

// batchLog is what has been read of one pod's log. It is replaced and never changed.
type batchLog struct {
	job, pod types.UID
	// first is the position that an earlier pod of the Job had reached before Kueue stopped it. This pod
	// passes the members before that again, and is not asked about them.
	first int
	// closed says that no more will be learnt from the log.
	closed bool
	// failing is since when it cannot be read, with the latest error.
	failing time.Time
	err     error

	newest batch.Line
	// ended holds the last line of each member that has ended, by position.
	ended map[int]batch.Line
	// written is the node's time of the newest line, and advanced the operator's time at which its index was new.
	written, advanced time.Time
}

// batchLogs holds a batchLog for each Job.
type batchLogs struct{ byJob sync.Map }

// of returns what is known of the log of a Job's pod. One of the two may be nil.
func (l *batchLogs) of(name types.NamespacedName, job *batchv1.Job, pod *corev1.Pod) (log batchLog) {
	value, _ := l.byJob.Load(name)
	kept, _ := value.(batchLog)
	if pod != nil {
		if log.pod = pod.UID; log.pod == kept.pod {
			return kept
		}
	}
	if job != nil {
		if log.job = job.UID; log.job == kept.job {
			log.first = max(kept.first, kept.newest.Index)
		}
	}
	return log
}

// extend returns the log with the lines that have been written since it was last read. After an error
// it has those that came before it.
func (log batchLog) extend(ctx context.Context, open logOpener, pod *corev1.Pod, members []member, now time.Time) batchLog {
	ctx, cancel := context.WithTimeout(ctx, batchLogTimeout)
	defer cancel()
	options := corev1.PodLogOptions{Timestamps: true}
	if !log.written.IsZero() {
		options.SinceTime = &metav1.Time{Time: log.written} // It is rounded down, so some lines come again.
	}
	if log.ended = maps.Clone(log.ended); log.ended == nil {
		log.ended, log.advanced = map[int]batch.Line{}, now
	}
	body, err := open(ctx, pod, options)
	if err == nil {
		err = errors.Join(eachLine(body, func(text string) { log.add(text, members, now) }), body.Close())
	}
	if log.err = err; err == nil {
		log.failing = time.Time{}
	} else if log.failing.IsZero() {
		log.failing = now
	}
	return log
}

func (log *batchLog) add(text string, members []member, now time.Time) {
	stamp, rest, _ := strings.Cut(text, " ")
	written, err := time.Parse(time.RFC3339Nano, stamp)
	line, ok := batch.ParseLine(rest)
	if err != nil || !ok || !lineFits(line, members) {
		return
	}
	if line.Exit != nil {
		log.ended[line.Index] = line
	}
	if line.Index > log.newest.Index {
		log.advanced = now
	} else if line.Index < log.newest.Index || log.newest.Last && !line.Last || log.newest.Exit != nil {
		return // It came again.
	}
	log.newest, log.written = line, written
}

// eachLine passes on the complete lines of up to maxLineBytes, and skips the longer ones.
func eachLine(body io.Reader, visit func(string)) error {
	reader := bufio.NewReaderSize(body, maxLineBytes)
	for skipping := false; ; {
		text, err := reader.ReadSlice('\n')
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, bufio.ErrBufferFull):
			return err
		case err == nil && !skipping:
			visit(string(text))
		}
		skipping = err != nil
	}
}
