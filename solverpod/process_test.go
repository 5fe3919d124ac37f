package solverpod_test

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/abandoned"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

const (
	// stdinVariable makes the test binary read its task as "nestsolve pod --stdin" does.
	stdinVariable = "NESTSOLVE_TEST_STDIN"
	// remainsVariable names the entry of remains that the binary's first solve leaves behind.
	remainsVariable = "NESTSOLVE_TEST_REMAINS"
	// lateSignalVariable makes the binary send itself SIGTERM between its last solve and its exit.
	lateSignalVariable = "NESTSOLVE_TEST_LATE_SIGNAL"
)

var (
	leaked  []byte
	remains = map[string]func(){
		"a method": func() { abandoned.Add(make(chan error)) },
		"6 MiB":    func() { leaked = bytes.Repeat([]byte{1}, 6<<20) },
		"16 MiB":   func() { leaked = bytes.Repeat([]byte{1}, 16<<20) },
	}
)

// podMain is the test binary's main function when it is a solver process.
func podMain() int {
	var parent io.Reader
	if os.Getenv(stdinVariable) != "" {
		parent = os.Stdin
	}
	var stdout io.Writer = os.Stdout
	if leave := remains[os.Getenv(remainsVariable)]; leave != nil {
		once := sync.OnceFunc(leave)
		stdout = io.MultiWriter(stdout, &listener{onSummary: func(v1.Summary) { once() }})
	}
	defer func() { runtime.KeepAlive(leaked) }()
	if os.Getenv(lateSignalVariable) != "" {
		defer terminateSelf()
	}
	return solverpod.Main(context.Background(), parent, stdout, os.Stderr)
}

// terminateSelf sends this process SIGTERM, and gives the signal time to arrive.
func terminateSelf() {
	self, err := os.FindProcess(os.Getpid())
	if err != nil || self.Signal(syscall.SIGTERM) != nil {
		panic("the signal was not sent")
	}
	time.Sleep(100 * time.Millisecond)
}

// pod is a solver process, which reads its tasks from standard input.
type pod struct {
	*testing.T
	cmd   *exec.Cmd
	input io.WriteCloser
	out   batchOutput
}

func newPod(t *testing.T) *pod {
	executable, err := os.Executable()
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	p := &pod{T: t, cmd: exec.CommandContext(ctx, executable)}
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = append(os.Environ(), stdinVariable+"=1"), &p.out, &p.out
	p.input, err = p.cmd.StdinPipe()
	must(t, err)
	return p
}

// run sends the tasks, and waits until the process ends. It leaves the input open.
func (p *pod) run(tasks ...solverpod.Task) *batchOutput {
	p.Helper()
	must(p.T, p.cmd.Start())
	var input strings.Builder
	for _, task := range tasks {
		text, err := task.Encode()
		must(p.T, err)
		input.WriteString(text)
	}
	_, err := io.WriteString(p.input, input.String())
	must(p.T, err)
	_ = p.cmd.Wait()
	p.out.exit = p.cmd.ProcessState.ExitCode()
	return &p.out
}

// stoppedInTheMiddle signals a process once the second of its three solves has a plan.
func stoppedInTheMiddle(t *testing.T, signal os.Signal) (solverpod.Task, *batchOutput) {
	task, p := endlessTask(t), newPod(t)
	task = batchOf(task, generated(task.Solve, 10), task.Solve, generated(task.Solve, 11))
	p.out.onLine = func(l batch.Line) {
		if l.Index == 1 && l.Value != nil {
			_ = p.cmd.Process.Signal(signal) // The exit code shows whether it arrived.
		}
	}
	return task, p.run(task)
}

func TestSIGTERMSavesTheRunningSolveAndStartsNoOther(t *testing.T) {
	task, out := stoppedInTheMiddle(t, syscall.SIGTERM)
	out.want(t, "s0 Optimal", "s1 Interrupted exit 130 last")
	if out.exit != solverpod.ExitInterrupted || only(t, task, "checkpoints").Instance.Name != "hard" || only(t, task, "results").Instance.Name != "random10" {
		t.Errorf("it exits with %d", out.exit)
	}
}

func TestSecondSIGTERMDoesNotChangeTheExitCode(t *testing.T) {
	t.Setenv(lateSignalVariable, "1")
	if _, out := stoppedInTheMiddle(t, syscall.SIGTERM); out.exit != solverpod.ExitInterrupted {
		t.Errorf("it exits with %d", out.exit)
	}
}

func TestKilledBatchLeavesTheNameOfTheRunningSolve(t *testing.T) {
	task, out := stoppedInTheMiddle(t, syscall.SIGKILL)
	out.want(t, "s0 Optimal", "s1 running")
	text, err := os.ReadFile(task.TerminationLog)
	must(t, err)
	if l, _ := batch.ParseLine(string(text)); l.Solve != "s1" || l.Index != 1 || l.Exit != nil || l.Value == nil {
		t.Errorf("the termination message is %s", text)
	}
}

func TestEachSolveHasItsOwnFigures(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux can reset a process's peak memory")
	}
	task := newTask(t, v1.Source{Inline: line})
	large := generated(task.Solve, 400_000)
	large.Facilities = "1"
	task = batchOf(task, task.Solve, large, withSeed(task.Solve, 2))
	newPod(t).run(task).want(t, "s0 Optimal", "s1 Optimal", "s2 Optimal last")
	results := records(t, task, "results") // They are sorted by instance and seed.
	before, after, between := results[0], results[1], results[2]
	if after.CPUSeconds >= between.CPUSeconds {
		t.Errorf("a small solve took %v s of CPU time after one of %v s", after.CPUSeconds, between.CPUSeconds)
	}
	const margin = 8 << 20
	if between.PeakMemoryBytes < before.PeakMemoryBytes+2*margin || after.PeakMemoryBytes > before.PeakMemoryBytes+margin {
		t.Errorf("the peaks are %d, %d and %d MiB", before.PeakMemoryBytes>>20, between.PeakMemoryBytes>>20, after.PeakMemoryBytes>>20)
	}
}

func TestEachSolveHasItsOwnMemoryLimit(t *testing.T) {
	task := newTask(t, v1.Source{Inline: line})
	task.Solve.Limits.Memory = resource.MustParse("32Mi")
	tooLarge := generated(task.Solve, 5_000_000)
	roomy := generated(task.Solve, 2_000_000)
	roomy.Limits.Memory, roomy.Limits.Time.Duration = resource.MustParse("4Gi"), time.Millisecond
	newPod(t).run(batchOf(task, task.Solve, tooLarge, roomy)).want(t, "s0 Optimal", "s1 Failed InvalidInput exit 65", "s2 TimeLimit last")
}

func TestProcessWithRemainsTakesNoFurtherSolve(t *testing.T) {
	for _, c := range []struct {
		remains, limit string
		goesOn         bool
	}{
		{"nothing", "64Mi", true}, {"6 MiB", "64Mi", false}, {"6 MiB", "4Gi", true}, {"16 MiB", "4Gi", false}, {"a method", "4Gi", false},
	} {
		t.Run(c.remains+" under "+c.limit, func(t *testing.T) {
			t.Setenv(remainsVariable, c.remains)
			task := newTask(t, v1.Source{Inline: line})
			task.Solve.Limits.Memory = resource.MustParse(c.limit)
			want := []string{"s0 Optimal last"}
			if c.goesOn {
				want = []string{"s0 Optimal", "s1 Optimal last"}
			}
			newPod(t).run(batchOf(task, task.Solve, withSeed(task.Solve, 2))).want(t, want...)
		})
	}
}

func TestOpenBatchTakesTasksUntilItsInputCloses(t *testing.T) {
	task, p := newTask(t, v1.Source{Inline: line}), newPod(t)
	first, second := batchOf(task, task.Solve), batchOf(task, withSeed(task.Solve, 2))
	first.Batch.Open, second.Batch.Open, second.Batch.Name = true, true, "other"
	p.out.onLine = func(l batch.Line) {
		if l.Index == 1 && l.Exit != nil {
			_ = p.input.Close() // Otherwise the process is killed, and the exit code shows it.
		}
	}
	out := p.run(first, second)
	if out.want(t, "s0 Optimal", "other Optimal"); out.exit != solverpod.ExitStored {
		t.Errorf("it exits with %d", out.exit)
	}
}

func TestTaskWithoutABatchIsTheOnlyOne(t *testing.T) {
	task := newTask(t, v1.Source{})
	task.Solve.Instance = v1.Instance{Name: "town", Demand: &v1.Table{Source: v1.Source{Inline: "id,x,y\na,1000,0\nb,1003,4\n"}}}
	ignored := task
	ignored.Solve.Seed = 2
	out := newPod(t).run(task, ignored)
	if out.exit != solverpod.ExitStored || only(t, task, "results").Status != store.Optimal || out.lines[len(out.lines)-1].Outcome != v1.Optimal {
		t.Errorf("it exits with %d after %+v", out.exit, out.lines)
	}
	for _, l := range out.lines {
		if l != (batch.Line{Summary: l.Summary}) {
			t.Errorf("a line has more than a summary: %+v", l)
		}
	}
	if len(out.notes) == 0 || !strings.HasPrefix(out.notes[0], "town: ") {
		t.Errorf("the notes are %q", out.notes)
	}
}

func TestClosingTheInputStopsASolve(t *testing.T) {
	task, p := endlessTask(t), newPod(t)
	p.out.onLine = func(l batch.Line) {
		if l.Value != nil {
			_ = p.input.Close() // The exit code shows whether that worked.
		}
	}
	if out := p.run(task); out.exit != solverpod.ExitInterrupted || only(t, task, "checkpoints").Value == nil {
		t.Errorf("it exits with %d", out.exit)
	}
}
