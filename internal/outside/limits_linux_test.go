package outside

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/solver"
)

const (
	sayPlan30 = "say '" + plan30 + "'; "
	sayPlan20 = "say '" + plan20 + "'; "
	// forks starts a child, an orphan, and a child in a session of its own, which all ignore SIGTERM. Each writes its id.
	forks = `child='trap "" TERM; echo $$ >>pids; exec sleep 1000'; sh -c "$child" & (sh -c "$child" &); setsid sh -c "$child" &
		until [ "$(cat pids | wc -l)" = 3 ]; do sleep 0.01; done; `
)

func wantNoProcessLeft(t *testing.T, r Request) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(r.Dir, "pids"))
	if pids := strings.Fields(string(text)); err != nil || len(pids) != 3 {
		t.Fatalf("the processes are %q: %v", pids, err)
	}
	for pid := range strings.FieldsSeq(string(text)) {
		if _, err := os.Stat("/proc/" + pid); err == nil {
			t.Errorf("the process %s is still there", pid)
		}
	}
}

func TestASolverThatHangsKeepsItsPlan(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		text  string
		value float64
	}{
		"with no plan":      {"sleep 1000", math.Inf(1)},
		"deaf to SIGTERM":   {"trap '' TERM; " + sayPlan30 + "while :; do sleep 1; done", 30},
		"with closed pipes": {sayPlan30 + "exec sleep 1000 >&- 2>&-", 30},
		"stopped":           {sayPlan30 + "kill -STOP $$", 30},
		"answering SIGTERM": {"last() { " + sayPlan20 + "exit 1; }; trap last TERM; " + sayPlan30 + "sleep 1000 & wait", 20},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := script(t, c.text)
			r.Options.TimeLimit = 2 * time.Second
			if o := wantResult(t, r, solver.TimeLimit, c.value); o.Result.Stats.Elapsed < r.Options.TimeLimit {
				t.Errorf("it had only %v", o.Result.Stats.Elapsed)
			}
		})
	}
}

func TestASolverThatForksLeavesNothing(t *testing.T) {
	t.Parallel()
	ends := script(t, forks+sayPlan30)
	wantResult(t, ends, feasible, 30)
	wantNoProcessLeft(t, ends)

	hangs := script(t, sayPlan30+forks+"wait")
	hangs.Options.TimeLimit = 3 * time.Second
	wantResult(t, hangs, solver.TimeLimit, 30)
	wantNoProcessLeft(t, hangs)

	interrupted := script(t, forks+sayPlan30+"wait")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupted.Options.Progress = func(*solver.Result) { cancel() }
	if o, err := prepare(t, interrupted).Run(ctx); o != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("%+v, %v", o, err)
	}
	wantNoProcessLeft(t, interrupted)
}

func TestASolverThatFloodsItsOutputIsStopped(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"yes 'a line of a long log, which says little'": "more than 64 MiB",
		"cat /dev/zero >&2":                             "more than 64 MiB",
		"cat /dev/zero":                                 "more than 64 MiB",
		`printf '{"open": '; head -c 2000000 /dev/zero; echo; sleep 1000`: "line 2 of the solver's output is longer than",
	} {
		o := wantResult(t, script(t, sayPlan30+text), feasible, 30)
		if o.Reason != ReasonOutputLimit || !strings.Contains(o.Result.Message, want) || len(o.Log) != maxLogBytes {
			t.Errorf("%s: %s (%s), with %d bytes of log", text, o.Reason, o.Result.Message, len(o.Log))
		}
	}
	if log := wantResult(t, script(t, "seq 100000; "+sayPlan30), feasible, 30).Log; !bytes.HasSuffix(log, []byte("\n100000\n{"+plan30+"}\n")) {
		t.Errorf("the log ends with %q", log[len(log)-100:])
	}
}

func TestASolverThatRunsOutOfMemoryKeepsItsPlan(t *testing.T) {
	t.Parallel()
	for _, text := range []string{`"$0" hold 300`, `"$0" hold 40 & "$0" hold 40 & ("$0" hold 40 &); wait`} {
		r := script(t, sayPlan30+text)
		r.Options.MemoryLimit = 100 << 20
		if o := wantResult(t, r, solver.MemoryLimit, 30); o.PeakMemory <= r.Options.MemoryLimit {
			t.Errorf("%s: the peak is %d", text, o.PeakMemory)
		}
	}
}

func TestUsageIsThatOfTheSolverAndItsChildren(t *testing.T) {
	t.Parallel()
	ours := bytes.Repeat([]byte{1}, 100<<20)
	// The kernel ends the orphan after one second of processor time.
	r := script(t, `(ulimit -t 1; while :; do :; done &) | cat; `+sayPlan30)
	if o := wantResult(t, r, feasible, 30); o.CPU < 900*time.Millisecond || o.CPU > 2*time.Second || o.PeakMemory == 0 || o.PeakMemory > int64(len(ours))/2 {
		t.Errorf("%+v", o.Usage)
	}
	if bytes.IndexByte(ours, 0) >= 0 {
		t.Error("our own memory has changed")
	}
}

func TestWhatASolverIsGiven(t *testing.T) {
	t.Setenv("AWS_SECRET_ACCESS_KEY", "secret")
	r := script(t, `echo "$1 $2 $PWD $X [$AWS_SECRET_ACCESS_KEY] $OMP_NUM_THREADS $MKL_NUM_THREADS"; env -u OMP_NUM_THREADS nproc; `+sayPlan30)
	r.License = "/licence"
	r.Solver.Command = append(r.Solver.Command, "$(NESTSOLVE_PROBLEM)/a", "$(HOME)")
	r.Solver.Env = []v1.Variable{{Name: "X", Value: "$(NESTSOLVE_LICENSE)"}, {Name: "MKL_NUM_THREADS", Value: "2"}}
	p := prepare(t, r)
	o, err := p.Run(t.Context())
	if want := p.folder + "/a $(HOME) " + r.Dir + " /licence [] 1 2\n1\n"; err != nil || !strings.HasPrefix(string(o.Log), want) {
		t.Errorf("%v, with the log\n%s", err, o.Log)
	}
}

func TestASolverDoesNotWaitForTheEvaluator(t *testing.T) {
	t.Parallel()
	r := script(t, sayPlan30+"head -c 30000000 /dev/zero; echo; "+sayPlan20+"touch done")
	r.Options.Progress = func(*solver.Result) {
		for start := time.Now(); time.Since(start) < r.Options.TimeLimit; time.Sleep(10 * time.Millisecond) {
			if _, err := os.Stat(filepath.Join(r.Dir, "done")); err == nil {
				return
			}
		}
	}
	wantResult(t, r, feasible, 20)
}

func TestTheLauncherHasAProcessGroupOfItsOwn(t *testing.T) {
	t.Parallel()
	wantResult(t, script(t, `[ "$(cut -d' ' -f5 /proc/$PPID/stat)" = $PPID ] && `+sayPlan30), feasible, 30)
}

// With cgroup v2 the kernel kills the launcher together with a solver that is out of memory.
func TestAKilledLauncher(t *testing.T) {
	for _, c := range []struct {
		shared   string
		oomKills int64
		want     solver.Status
	}{{"/shared", -1, solver.MemoryLimit}, {"/shared", math.MaxInt64, feasible}, {"", -1, ""}} {
		s := newSession(Request{Setup: Setup{Shared: c.shared}, Problem: road(t)}, nil)
		s.oomKills = c.oomKills
		s.take(t.Context(), launcher.Event{Output: []byte("{" + plan30 + "}\n")})
		if o, err := s.finish(t.Context()); o.Result.Status != c.want || o.Result.Value != 30 || (err != nil) != (c.want == "") {
			t.Errorf("%+v: %+v, %v", c, o.Result, err)
		}
	}
}
