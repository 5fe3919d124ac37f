package solver_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/solver/internal/cover/state"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// deepTrees returns thresholds with which a problem of a hundred points has trees of hundreds of nodes, and many rounds.
func deepTrees() tuning.Thresholds {
	t := tuning.Default()
	t.SetCover.RestartSteps, t.SetCover.RootRestarts, t.SetCover.MaxRestarts = 2, 1, 1
	t.Cover.RoundWork, t.Cover.BoxWork, t.Cover.HintWork, t.Cover.SeparationNodes = 1e6, 1e6, 1e4, 20
	t.Cover.SharedWork = 1e5
	return t
}

// solveFor interrupts a solve after an amount of work, and returns its result with the work done.
func solveFor(t *testing.T, budget int64, problem pcenter.Problem, options solver.Options, thresholds tuning.Thresholds) (result *solver.Result, spent int64) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options.KeepState = true
	result, err := solver.SolveWith(work.WithClock(ctx, work.Clock{Tick: 100, Advance: func(_ context.Context, more int64) {
		if spent += more; spent >= budget {
			cancel()
		}
	}}), problem, options, thresholds)
	if err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	return result, spent
}

func stateBytes(t *testing.T, result *solver.Result) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := result.State.Write(t.Context(), &b); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func readState(t *testing.T, data []byte, problem pcenter.Problem) *solver.State {
	t.Helper()
	state, err := solver.ReadState(t.Context(), bytes.NewReader(data), problem)
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func TestAResumedSolveAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	resumed := 0
	eachSeed(200, func(seed uint64) {
		problem := bruteforce.Problem(seed, bruteforce.Size{Customers: 100, Sites: 14, Open: 5, Periods: 4}, objectives[seed%2])
		answer, options, bound := bruteforce.Solve(problem), solver.Options{Proof: seed%3 > 0}, 0.0
		thresholds := lowWithRoomForProof(seed)
		for budget := int64(5000); ; budget *= 2 {
			result, _ := solveFor(t, budget, problem, options, thresholds)
			err := answer.Check(problem, result)
			if err == nil && options.Proof {
				err = proofs.Check(t.Context(), problem, result)
			}
			if err != nil || result.Bound < bound {
				t.Fatalf("seed %d: the bound went from %v to %v: %v", seed, bound, result.Bound, err)
			}
			if result.Status != solver.Interrupted {
				break
			}
			options.Resume, bound, resumed = readState(t, stateBytes(t, result), problem), result.Bound, resumed+1
		}
	})
	if resumed < 400 {
		t.Errorf("only %d solves were resumed", resumed)
	}
}

// The first process keeps dominated columns and has a weak bound. So the second has another matrix for a stored search,
// and could refute that at its root.
func TestAProofHoldsAfterResumingWithAnotherPresolve(t *testing.T) {
	t.Parallel()
	first := deepTrees()
	first.SetCover.DominanceWindow, first.SetCover.MaxPartialRows = 1, 0
	for _, problem := range []pcenter.Problem{scattered(t, 200, 12), scattered(t, 122, 5, 7, 8)} {
		want, all := solveFor(t, work.Unlimited, problem, solver.Options{}, first)
		for tenths := range int64(9) {
			part, _ := solveFor(t, all*(tenths+1)/10, problem, solver.Options{Proof: true}, first)
			rest, _ := solveFor(t, work.Unlimited, problem, solver.Options{Proof: true, Resume: part.State}, tuning.Default())
			if err := proofs.Check(t.Context(), problem, rest); err != nil || rest.Status != solver.Optimal || rest.Value != want.Value {
				t.Errorf("%v after %d tenths: %s at %v, and the optimum is %v: %v", problem.Schedule, tenths+1, rest.Status, rest.Value, want.Value, err)
			}
		}
	}
}

// The work is counted, so this does not depend on the machine.
func TestAResumedSolveRepeatsLittleWork(t *testing.T) {
	t.Parallel()
	var whole, inParts int64
	problems := []pcenter.Problem{scattered(t, 400, 12), scattered(t, 160, 6, 9), scattered(t, 122, 5, 7, 8), scattered(t, 160, 7, 9, 11)}
	for k, problem := range problems {
		problem.Objective = objectives[k%2]
		want, all := solveFor(t, work.Unlimited, problem, solver.Options{}, deepTrees())
		whole += all
		for options, attempts := (solver.Options{}), 1; ; attempts++ {
			result, spent := solveFor(t, all/10, problem, options, deepTrees())
			if inParts += spent; result.Status == solver.Optimal && result.Value == want.Value && result.Stats.Others.Processes == attempts-1 {
				break
			}
			if attempts == 50 || result.State == nil {
				t.Fatalf("%v: attempt %d is %s at %v, and the optimum is %v", problem.Schedule, attempts, result.Status, result.Value, want.Value)
			}
			options.Resume = result.State
		}
	}
	if inParts > whole*3/2 {
		t.Errorf("the solves take %d units of work, and %d in parts", whole, inParts)
	}
}

func TestAResumedSolveGoesOnWithItsCoarseInstance(t *testing.T) {
	t.Parallel()
	const part, parts = 8_000_000, 12
	problem, thresholds := scattered(t, 4000, 9), deepTrees()
	thresholds.Cover.CoarsenFrom, thresholds.Cover.CoarseSites = 0, 100
	for seed := range int64(3) {
		options, before, furthered := solver.Options{Seed: seed}, new(state.Coarse), 0
		for k := range parts {
			result, _ := solveFor(t, part, problem, options, thresholds)
			options.Resume = result.State
			now := solver.CoarseOf(result.State)
			if now == nil {
				break // The coarse instances are solved.
			}
			if now.Sample.CellsAcross < before.Sample.CellsAcross {
				t.Fatalf("seed %d, part %d: the coarse instance of %d cells across is lost", seed, k, before.Sample.CellsAcross)
			}
			if now.Sample.CellsAcross == before.Sample.CellsAcross {
				was, is := before.Facts.Own[0], now.Facts.Own[0]
				if now.Sample.Check != before.Sample.Check || is.Bound < was.Bound || is.Radius > was.Radius || now.Hints.Round < before.Hints.Round {
					t.Fatalf("seed %d, part %d: the coarse search was at %v in round %d, and is at %v in round %d", seed, k, was, before.Hints.Round, is, now.Hints.Round)
				}
				if is.Bound > was.Bound || is.Radius < was.Radius {
					furthered++
				}
			}
			before = now
		}
		if furthered == 0 {
			t.Errorf("seed %d: no resumed coarse search came further", seed)
		}
	}
}

func TestADamagedStateIsRefused(t *testing.T) {
	t.Parallel()
	problem := scattered(t, 122, 5, 7, 8)
	result, _ := solveFor(t, 2e6, problem, solver.Options{Proof: true}, deepTrees())
	whole, rng := stateBytes(t, result), rand.New(rand.NewPCG(1, 1))
	if !bytes.Equal(whole, stateBytes(t, result)) {
		t.Error("writing a state twice gives different bytes")
	}
	damaged := [][]byte{nil, []byte("{}"), append(slices.Clone(whole), 0)}
	for k := range 400 {
		at := k
		if k > 100 {
			at = rng.IntN(len(whole))
		}
		flipped := slices.Clone(whole)
		flipped[at] ^= 1 << rng.IntN(8)
		damaged = append(damaged, flipped, whole[:at])
	}
	for k, data := range damaged {
		if _, err := solver.ReadState(t.Context(), bytes.NewReader(data), problem); !errors.Is(err, solver.ErrUnusableState) {
			t.Fatalf("damage %d: got %v", k, err)
		}
	}
}

func TestAStateOfAnotherProblemIsRefused(t *testing.T) {
	result, _ := solveFor(t, 1, scattered(t, 40, 3, 5), solver.Options{}, deepTrees())
	for name, change := range map[string]func(*pcenter.Problem){
		"objective": func(p *pcenter.Problem) { p.Objective = pcenter.MaxRelativeRegret },
		"schedule":  func(p *pcenter.Problem) { p.Schedule = []int{3, 3, 5} },
		"existing":  func(p *pcenter.Problem) { p.Instance.Existing = []int{7} },
		"weights":   func(p *pcenter.Problem) { p.Instance.Weights = slices.Repeat([]float64{2}, 40) },
		"one point": func(p *pcenter.Problem) {
			points, _ := p.Instance.Distances.(*pcenter.Coordinates).Points()
			points[39].X += 1e-9
		},
	} {
		problem := scattered(t, 40, 3, 5)
		change(&problem)
		_, read := solver.ReadState(t.Context(), bytes.NewReader(stateBytes(t, result)), problem)
		_, solved := solver.Solve(t.Context(), problem, solver.Options{Resume: result.State})
		for _, err := range []error{read, solved} {
			if !errors.Is(err, solver.ErrUnusableState) || !strings.Contains(err.Error(), "belongs to another") {
				t.Errorf("another %s: got %v", name, err)
			}
		}
	}
}

func TestBadOptionsForAStateAreRefused(t *testing.T) {
	store := &view{simulatedStore: newStore(0)}
	for want, options := range map[string]solver.Options{
		"method A1-B has no search state": {Method: "A1-B", KeepState: true},
		"have no store":                   {Checkpoints: &solver.Checkpoints{}},
		"cannot use 257 workers":          {Checkpoints: &solver.Checkpoints{Store: store, Workers: 257}},
		"there is no worker 2":            {Checkpoints: &solver.Checkpoints{Store: store, Worker: 2, Workers: 2}},
	} {
		if _, err := solver.Solve(t.Context(), scattered(t, 9, 2), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

var writeState = flag.Bool("write-state", false, "write testdata/v1.state, which must not change once it is released")

func TestAStateOfVersion1StillOpens(t *testing.T) {
	const file = "testdata/v1.state"
	problem := scattered(t, 122, 5, 7, 8)
	if *writeState {
		result, _ := solveFor(t, 8e6, problem, solver.Options{Proof: true}, deepTrees())
		if err := os.WriteFile(file, stateBytes(t, result), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	options := solver.Options{Proof: true, Resume: readState(t, data, problem), Warn: func(err error) { t.Error(err) }}
	opened, _ := solveFor(t, 0, problem, options, deepTrees())
	closed, _ := solveFor(t, work.Unlimited, problem, options, deepTrees())
	for _, result := range []*solver.Result{opened, closed} {
		if err := proofs.Check(t.Context(), problem, result); err != nil {
			t.Error(err)
		}
	}
	if int(opened.Bound) != 768 || int(opened.Value) != 814 || opened.Stats.Nodes != 301 || closed.Status != solver.Optimal {
		t.Errorf("the state has the bound %v and the value %v after %d nodes, and ends %s", opened.Bound, opened.Value, opened.Stats.Nodes, closed.Status)
	}
}
