package controllers

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net/http"
	"path"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	coordinationv1 "k8s.io/api/coordination/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	"k8s.io/client-go/rest"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

// With no time to live, a finished solve leaves no Job to stop a second one being made.
const twelveSolves = `instances: [{uri: "{1..12}.tsp", facilities: ["4"]}]
parallelism: 4
ttlSecondsAfterFinished: 0`

type transport func(*http.Request) (*http.Response, error)

func (t transport) RoundTrip(r *http.Request) (*http.Response, error) { return t(r) }

// through returns the operator's connection with every request passed through a function.
func (env *testEnvironment) through(send func(http.RoundTripper, *http.Request) (*http.Response, error)) *rest.Config {
	cluster := rest.CopyConfig(env.plane.operator)
	cluster.Wrap(func(next http.RoundTripper) http.RoundTripper {
		return transport(func(r *http.Request) (*http.Response, error) { return send(next, r) })
	})
	return cluster
}

// Each operator dies just after one of its first writes has reached the API server, and never
// learns that it has.
func TestFaultOperatorKilledAtAnyMoment(t *testing.T) {
	t.Parallel()
	for _, size := range []string{"1", "2", "auto"} {
		t.Run("solvesPerPod="+size, func(t *testing.T) { killAtAnyMoment(t, twelveSolves+"\nsolvesPerPod: "+size) })
	}
}

func killAtAnyMoment(t *testing.T, spec string) {
	env := newEnvironment(t)
	node, c := env.runPods(allOptimal), env.newCampaign("study", spec)
	random, kills := rand.New(rand.NewPCG(1, 2)), 0
	for ; c.Status.CompletionTime == nil; kills++ {
		var left atomic.Int32
		left.Store(1 + random.Int32N(8))
		stop := env.operateVia(env.through(func(next http.RoundTripper, r *http.Request) (*http.Response, error) {
			if r.Method == http.MethodGet {
				return next.RoundTrip(r)
			}
			switch n := left.Add(-1); {
			case n > 0:
				return next.RoundTrip(r)
			case n == 0:
				if response, err := next.RoundTrip(r); err == nil {
					_ = response.Body.Close()
				}
			}
			return nil, errors.New("killed")
		}))
		await(env, c, func() bool { return left.Load() <= 0 || c.Status.CompletionTime != nil })
		stop()
	}
	node.checkEachRanOnce(env, c, 12)
	if kills < 5 {
		t.Errorf("only %d operators were killed", kills)
	}
}

// lateBody passes a watch's bytes on only after a delay.
type lateBody struct {
	*io.PipeReader
	source io.Closer
}

func (b lateBody) Close() error { return errors.Join(b.source.Close(), b.PipeReader.Close()) }

func delayed(source io.ReadCloser, delay time.Duration) io.ReadCloser {
	type chunk struct {
		data []byte
		due  time.Time
	}
	chunks := make(chan chunk, 10000)
	reader, writer := io.Pipe()
	go func() {
		defer close(chunks)
		for {
			data := make([]byte, 32<<10)
			n, err := source.Read(data)
			chunks <- chunk{data[:n], time.Now().Add(delay)}
			if err != nil {
				return
			}
		}
	}()
	go func() {
		for c := range chunks {
			time.Sleep(time.Until(c.due))
			_, _ = writer.Write(c.data) // which fails once the watch is closed
		}
		_ = writer.Close()
	}()
	return lateBody{reader, source}
}

// operateSeeingLate starts an operator whose cache of one kind is behind.
func (env *testEnvironment) operateSeeingLate(resource string) {
	env.operateVia(env.through(func(next http.RoundTripper, r *http.Request) (*http.Response, error) {
		response, err := next.RoundTrip(r)
		if err == nil && r.URL.Query().Get("watch") == "true" && path.Base(r.URL.Path) == resource {
			response.Body = delayed(response.Body, 700*time.Millisecond)
		}
		return response, err
	}))
}

// Two operators work at once, as in the moment of a leader change, and each sees another kind late.
func TestFaultStaleCaches(t *testing.T) {
	t.Parallel()
	for _, late := range [][2]string{{"nestedsolves", ""}, {"pods", "jobs"}, {"campaigns", "nestedsolves"}} {
		t.Run(late[0]+"+"+late[1], func(t *testing.T) {
			env := newEnvironment(t)
			for _, resource := range late {
				env.operateSeeingLate(resource)
			}
			node, c := env.runPods(allOptimal), env.newCampaign("study", twelveSolves)
			env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
			env.awaitJobs(0)
			node.checkEachRanOnce(env, c, 12)
		})
	}
}

// frozenBody passes nothing on once frozen is set.
type frozenBody struct {
	io.ReadCloser
	frozen *atomic.Bool
	ended  <-chan struct{}
}

func (b frozenBody) Read(data []byte) (int, error) {
	n, err := b.ReadCloser.Read(data)
	if b.frozen.Load() {
		<-b.ended
		return 0, io.EOF
	}
	return n, err
}

// One operator finishes a solve and deletes its Job. The other sees the Job go, but not the solve end.
func TestFaultStaleCacheRepeatsNoFinishedSolve(t *testing.T) {
	env := newEnvironment(t)
	env.operate()
	solve := env.newSolve("one", "ttlSecondsAfterFinished: 0")
	pod := env.start(env.nextPod())
	await(env, solve, func() bool { return solve.Status.Phase == v1.PhaseRunning })

	var frozen atomic.Bool
	var asked, created atomic.Int32
	env.options.ProgressInterval = time.Millisecond
	watching := make(chan struct{})
	announce := sync.OnceFunc(func() { close(watching) })
	env.options.openLog = func(ctx context.Context, pod *corev1.Pod, options corev1.PodLogOptions) (io.ReadCloser, error) {
		announce()
		return env.openLog(ctx, pod, options)
	}
	env.operateVia(env.through(func(next http.RoundTripper, r *http.Request) (*http.Response, error) {
		switch {
		case r.Method == http.MethodPut || r.Method == http.MethodDelete:
			return nil, errors.New("left to the other operator")
		case r.Method == http.MethodPost && path.Base(r.URL.Path) == "jobs":
			created.Add(1)
		case path.Base(r.URL.Path) == "one":
			asked.Add(1)
		}
		response, err := next.RoundTrip(r)
		if err == nil && path.Base(r.URL.Path) == "nestedsolves" {
			response.Body = frozenBody{response.Body, &frozen, r.Context().Done()}
		}
		return response, err
	}))
	<-watching
	frozen.Store(true)
	env.exit(pod, 0, optimal(61))
	env.eventually(func() string { return unless(asked.Load()+created.Load() > 0, "no request from the stale operator") })
	if created.Load() > 0 {
		t.Fatal("the stale operator made the Job again")
	}
	env.awaitJobs(0)
}

func TestFaultLeaderChange(t *testing.T) {
	env := newEnvironment(t)
	env.must(env.Create(t.Context(), &rbacv1.Role{ObjectMeta: env.named("election"), Rules: []rbacv1.PolicyRule{
		{APIGroups: []string{coordinationv1.GroupName}, Resources: []string{"leases"}, Verbs: []string{"get", "create", "update"}},
		{APIGroups: []string{""}, Resources: []string{"events"}, Verbs: []string{"create", "patch"}},
	}}))
	env.grant(rbacv1.RoleRef{Kind: "Role", Name: "election"})
	env.options.LeaderElectionID, env.options.LeaderElectionNamespace = "lease", env.namespace
	stopLeader := env.operate()
	c := env.newCampaign("study", twelveSolves)
	env.awaitPods(4)

	var standbyWrites atomic.Int32
	tried, once := make(chan struct{}), sync.Once{}
	env.options.ProbeAddress = testenv.FreeAddress(t, "127.0.0.1")
	env.operateVia(env.through(func(next http.RoundTripper, r *http.Request) (*http.Response, error) {
		if path.Base(r.URL.Path) == "lease" {
			once.Do(func() { close(tried) })
		} else if r.Method != http.MethodGet {
			standbyWrites.Add(1)
		}
		return next.RoundTrip(r)
	}))
	<-tried
	env.contains(env.fetch("http://"+env.options.ProbeAddress+"/readyz"), "ok")
	node := env.runPods(allOptimal)
	env.eventually(func() string { return unless(node.ended() > 4, "no second round of pods") })
	if n := standbyWrites.Load(); n > 0 {
		t.Errorf("the standby made %d writes", n)
	}
	stopLeader()
	env.awaitCondition(c, v1.ConditionComplete, reasonAllEnded)
	node.checkEachRanOnce(env, c, 12)
}
