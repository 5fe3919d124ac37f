package solverpod_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/solverpod"
)

// unconditional is a MinIO behind proxies that drop the headers of conditional writes. Its bucket takes
// anonymous requests, since a signature would cover those headers.
type unconditional struct{ *testenv.MinIOServer }

// place starts a proxy, which calls seen before it passes on a request.
func (s unconditional) place(t *testing.T, seen func(*http.Request)) solverpod.Place {
	forward := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: s.Address})
	forward.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) }
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Header.Del("If-None-Match")
		r.Header.Del("If-Match")
		seen(r)
		forward.ServeHTTP(w, r)
	}))
	t.Cleanup(proxy.Close)
	return solverpod.Place{Storage: &v1.Storage{Endpoint: proxy.URL, Region: "us-east-1", Bucket: s.Bucket, Prefix: t.Name()}}
}

func TestWithoutConditionalWrites(t *testing.T) {
	for _, name := range []string{"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", "NESTSOLVE_WORKLOAD_IDENTITY"} {
		t.Setenv(name, "")
	}
	s := unconditional{testenv.MinIO(t)}
	must(t, s.Client.SetBucketPolicy(t.Context(), s.Bucket, fmt.Sprintf(`{"Version": "2012-10-17", "Statement": [
		{"Effect": "Allow", "Principal": "*", "Action": "s3:*", "Resource": ["arn:aws:s3:::%s", "arn:aws:s3:::%[1]s/*"]}]}`, s.Bucket)))
	t.Run("short-solve", s.testRequestsOfAShortSolve)
	t.Run("time-limit", s.testWorkersAtTheirTimeLimit)
	t.Run("overlap", s.testOverlappingUploads)
}

func (s unconditional) testRequestsOfAShortSolve(t *testing.T) {
	task, requests := newTask(t, v1.Source{Inline: line}), make(chan string, 100)
	task.Place = s.place(t, func(r *http.Request) {
		_, key, _ := strings.Cut(r.URL.Path, t.Name()+"/")
		folder, _, _ := strings.Cut(strings.ReplaceAll(key, "-", "/"), "/")
		requests <- r.Method + " " + folder
	})
	run(t, task).wantOptimal(t, 10)
	var got []string
	for len(requests) > 0 {
		got = append(got, <-requests)
	}
	want := []string{"PUT .probe", "DELETE .probe", "GET results", "GET checkpoints", "HEAD results", "PUT results", "DELETE failures", "HEAD checkpoints"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// runWorkers runs a process for each task at the same time.
func runWorkers(t *testing.T, tasks []solverpod.Task) []attemptEnd {
	ends := make([]attemptEnd, len(tasks))
	var workers sync.WaitGroup
	for k, task := range tasks {
		workers.Go(func() { ends[k] = runProcess(t, task, nil, nil) })
	}
	workers.Wait()
	return ends
}

func (s unconditional) testWorkersAtTheirTimeLimit(t *testing.T) {
	// These are the figures of docs/running.md.
	const workers, perSecond, atStartAndEnd = 3, 23, 30
	task := endlessTask(t)
	task.Solve.Instance.Generate.Points, task.Solve.Proofs, task.Solve.Limits.Time.Duration = 1500, true, 3*time.Second
	var (
		tasks    []solverpod.Task
		requests [workers]atomic.Int32
	)
	for k := range workers {
		task.Place = s.place(t, func(r *http.Request) {
			// Gathering the proof reads the refutations once, at the end.
			if r.Method != http.MethodGet || !strings.Contains(r.URL.Path, "/refutations/") {
				requests[k].Add(1)
			}
		})
		tasks = append(tasks, workerOf(t, task, k, workers))
	}
	started := time.Now()
	ends := runWorkers(t, tasks)
	seconds := time.Since(started).Seconds()
	for k, end := range ends {
		t.Logf("worker %d made %d requests in %.1f s", k, requests[k].Load(), seconds)
		if end.exit != solverpod.ExitStored || end.Outcome != v1.TimeLimit || float64(requests[k].Load()) > atStartAndEnd+perSecond*seconds {
			t.Errorf("worker %d ends with %+v", k, end)
		}
	}
	if r, states := only(t, task, "results"), keysIn(t, task, "states"); r.Workers.Joined < 2 || len(states) != 1 {
		t.Errorf("the result has %+v, and the states are %q", r.Workers, states)
	}
	wantNoScratch(t, task)
	t.Setenv("AWS_ENDPOINT_URL_S3", task.Storage.Endpoint)
	wantProven(t, storeOf(t, task))
}

// Both workers find no result and upload their own, so the later replaces the earlier.
func (s unconditional) testOverlappingUploads(t *testing.T) {
	task := proofTask(t)
	task.Solve = generated(task.Solve, 120)
	var (
		uploads atomic.Int32
		both    = make(chan struct{})
	)
	task.Place = s.place(t, func(r *http.Request) {
		if r.Method == http.MethodPut && strings.Contains(r.URL.Path, "/results/") && strings.HasSuffix(r.URL.Path, ".json") {
			if uploads.Add(1) == 2 {
				close(both)
			}
			select {
			case <-both:
			case <-t.Context().Done():
			}
		}
	})
	ends := runWorkers(t, []solverpod.Task{workerOf(t, task, 0, 2), workerOf(t, task, 1, 2)})
	for _, end := range ends {
		end.wantOptimal(t, *only(t, task, "results").Value)
	}
	wantNoScratch(t, task)
	t.Setenv("AWS_ENDPOINT_URL_S3", task.Storage.Endpoint)
	wantProven(t, storeOf(t, task))
}
