package check_test

import (
	"bytes"
	"context"
	"errors"
	"go/build"
	"math"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
)

// example is the example of docs/proof-format.md, for a test to change.
type example struct {
	pcenter.Problem
	check.Claim
	proofs.Parts
}

func road(t testing.TB) *example {
	t.Helper()
	distances, err := pcenter.NewMatrix(4, 3, []float64{3, 6, 14, 4, 1, 7, 9, 6, 2, 13, 10, 2})
	if err != nil {
		t.Fatal(err)
	}
	leaf := func(rows int, thresholds ...int) []format.Step {
		return []format.Step{{Rule: format.Leaf, Rows: []int{0, 1, 2, 3}[:rows], Multipliers: slices.Repeat([]int{1}, rows), Thresholds: thresholds}}
	}
	return &example{
		pcenter.Problem{Instance: &pcenter.Instance{Distances: distances, SiteIDs: []string{"West", "Middle", "East"}}, Schedule: pcenter.Schedule{1, 2}},
		check.Claim{Bound: 16, OwnBounds: []float64{10, 4}, OwnRadii: []float64{10, 4}},
		proofs.Parts{
			Header: format.Header{Customers: 4, Sites: 3, Stages: []int{1, 2}},
			Nogoods: []proofs.Nogood{
				{Model: format.Model{{Stage: 0, Radius: 10, Customers: []int{0, 3}, Sites: []int{0, 2}}}, Steps: leaf(2, 1)},
				{Model: format.Model{{Stage: 1, Radius: 4, Customers: []int{0, 1, 2}, Sites: []int{0, 1, 2}}}, Steps: leaf(3, 1)},
				{Model: format.Model{
					{Stage: 0, Radius: 13, Customers: []int{0, 3}, Sites: []int{0, 1, 2}},
					{Stage: 1, Radius: 6, Customers: []int{0, 2}, Sites: []int{0, 2}},
				}, Steps: leaf(4, 2, 1)},
			},
			BoxSteps: []format.BoxStep{{Rule: format.Raise}, {Rule: format.Raise, Nogood: 1, Stage: 1}, {Rule: format.Raise, Nogood: 2, Stage: 1}, {Rule: format.Close}},
		},
	}
}

func (e *example) startWith(steps ...format.Step) {
	e.Nogoods[0].Steps = append(steps, e.Nogoods[0].Steps...)
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestAnErrorNamesItsCauseAndPlace(t *testing.T) {
	for name, test := range map[string]struct {
		change func(*example)
		want   string
	}{
		"valid":            {func(*example) {}, ""},
		"weaker claim":     {func(e *example) { e.Bound, e.OwnBounds = 3, []float64{0, 1} }, ""},
		"closing schedule": {func(e *example) { slices.Reverse(e.Schedule); slices.Reverse(e.OwnBounds) }, ""},
		"relative regret":  {func(e *example) { e.Objective, e.Bound = pcenter.MaxRelativeRegret, 0.3 }, ""},

		"higher bound":     {func(e *example) { e.Bound = 17 }, "the bound 17 is not proven: box step 3: the box may hold a better plan"},
		"much higher":      {func(e *example) { e.Bound = 18 }, "box step 2: a better plan may meet nogood 2 at stage 0"},
		"higher own bound": {func(e *example) { e.OwnBounds[1] = 6 }, "period 2: its own optimum is claimed to be at least 6, and the proof shows only 4"},
		"higher own radii": {func(e *example) { e.Objective, e.Bound, e.OwnRadii[0] = pcenter.MaxRelativeRegret, 0.3, 11 }, "box step 2"},
		"NaN in the claim": {func(e *example) { e.OwnBounds[0] = math.NaN() }, "the claim has the figure NaN"},
		"short claim":      {func(e *example) { e.OwnRadii = nil }, "the claim does not have 2 periods"},
		"unknown value":    {func(e *example) { e.Objective = "median" }, "unknown objective"},
		"other size":       {func(e *example) { e.Header.Sites = 4 }, "the proof is for an instance of 4 customers and 4 sites, and this one has 4 and 3"},
		"other schedule":   {func(e *example) { e.Schedule[1] = 3 }, "the proof is for another schedule than 1,3"},
		"other weights":    {func(e *example) { e.Instance.Weights = []float64{1, 1, 1, 0.5} }, "nogood 0: step 0: the multipliers of a leaf leave the surplus 0"},
		"existing site":    {func(e *example) { e.Instance.Existing = []int{2} }, "nogood 0: the existing site East covers row 1"},

		"no level":        {func(e *example) { e.Nogoods[1].Model = nil }, "nogood 1: it has no level"},
		"levels reversed": {func(e *example) { slices.Reverse(e.Nogoods[2].Model) }, "nogood 2: its levels are not stages from 0 to 1 in rising order"},
		"NaN radius":      {func(e *example) { e.Nogoods[0].Model[0].Radius = math.NaN() }, "nogood 0: NaN is not a radius"},
		"no customer":     {func(e *example) { e.Nogoods[0].Model[0].Customers[0] = 4 }, "there is no customer 4"},
		"no site":         {func(e *example) { e.Nogoods[0].Model[0].Sites[0] = 3 }, "there is no site 3"},
		"site left out":   {func(e *example) { e.Nogoods[2].Model[0].Sites[1] = 0 }, "nogood 2: site Middle is left out of level 0"},

		"thresholds":     {func(e *example) { e.Nogoods[2].Steps[0].Thresholds = []int{2} }, "there are 1 thresholds for 2 levels"},
		"large total":    {func(e *example) { e.Nogoods[0].Steps[0].Multipliers[0] = format.MaxNumber }, "the total of the multipliers is too large"},
		"large number":   {func(e *example) { e.Nogoods[0].Steps[0].Thresholds[0] = -1 }, "is above the limit of 2147483647"},
		"large set":      {func(e *example) { e.Nogoods[0].Steps[0].Rows[1] = format.MaxNumber + 1 }, "a set has a number above the limit"},
		"unknown rule":   {func(e *example) { e.startWith(format.Step{Rule: 7}) }, "nogood 0: step 0: there is no rule 7"},
		"dropped row":    {func(e *example) { e.startWith(format.Step{Rule: format.DropRows, Rows: []int{1}}) }, "nogood 0: step 1: row 1 is not live"},
		"not dominated":  {func(e *example) { e.startWith(format.Step{Rule: format.DropDominated, Columns: []int{1}}) }, "no column dominates column 1"},
		"pair of one":    {func(e *example) { e.startWith(format.Step{Rule: format.BranchOnPair, Rows: []int{1, 1}}) }, "the rows of a pair are the same"},
		"unknown nogood": {func(e *example) { e.BoxSteps[0].Nogood = 3 }, "box step 0: there is no nogood 3"},
		"unknown stage":  {func(e *example) { e.BoxSteps[0].Stage = 2 }, "box step 0: there is no stage 2"},
		"no entry":       {func(e *example) { e.Bound, e.BoxSteps[0].Stage = 5, 1 }, "nogood 0 has no entry for stage 1"},
		"open box":       {func(e *example) { e.BoxSteps = slices.Insert(e.BoxSteps, 0, format.BoxStep{Rule: format.Split}) }, "box step 5: the proof is cut short"},
		"more steps":     {func(e *example) { e.BoxSteps = append(e.BoxSteps, format.BoxStep{}) }, "there is data after the end of the proof"},
	} {
		t.Run(name, func(t *testing.T) {
			e := road(t)
			test.change(e)
			_, err := check.Proof(t.Context(), bytes.NewReader(e.Bytes()), e.Problem, e.Claim)
			wantError(t, err, test.want)
		})
	}
}

func TestADamagedFileIsRefused(t *testing.T) {
	e := road(t)
	checkFile := func(file []byte) error {
		_, err := check.Proof(t.Context(), bytes.NewReader(file), e.Problem, e.Claim)
		return err
	}
	for _, file := range [][]byte{nil, []byte("{}"), []byte(`{"status": "Optimal"}`), proofs.Compress([]byte("another file, compressed")), e.Uncompressed()} {
		wantError(t, checkFile(file), "the file is not a nestsolve proof")
	}
	later := e.Uncompressed()
	later[len(format.Magic)]++
	wantError(t, checkFile(proofs.Compress(later)), "the proof has version 2, and this release reads version 1")

	file := e.Bytes()
	for length := 2; length < len(file); length++ {
		wantError(t, checkFile(file[:length]), "the proof is cut short")
	}
	file[len(file)-5]++
	wantError(t, checkFile(file), "invalid checksum")
}

func TestAProofCannotTakeMoreMemoryThanTheLimit(t *testing.T) {
	for name, grow := range map[string]func(*example){
		"nothing": func(*example) {},
		"matrix": func(e *example) {
			level := &e.Nogoods[0].Model[0]
			level.Customers, level.Sites = make([]int, 4000), make([]int, 4000)
		},
		"rows":    func(e *example) { e.Nogoods[0].Model[0].Customers = make([]int, 1<<20) },
		"step":    func(e *example) { e.Nogoods[0].Steps[0].Thresholds = make([]int, 1<<20) },
		"stages":  func(e *example) { e.Header.Stages = make([]int, 1<<20) },
		"nogoods": func(e *example) { e.Nogoods = slices.Repeat(e.Nogoods, 4000) },
		"boxes":   func(e *example) { e.BoxSteps = slices.Repeat([]format.BoxStep{{Rule: format.Split}}, 10_000) },
		"boxes after tails": func(e *example) {
			emptyTails := slices.Repeat([]format.BoxStep{{Rule: format.Tail}, {Rule: format.Close}}, 10_000)
			e.BoxSteps = slices.Concat(emptyTails, slices.Repeat([]format.BoxStep{{Rule: format.Split}}, 10_000))
		},
		"branches": func(e *example) {
			e.Nogoods[0].Model[0].Customers = append(make([]int, 999), 3)
			for row := 1; row < 999; row++ {
				e.startWith(format.Step{Rule: format.BranchOnPair, Rows: []int{0, row}})
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			e, want := road(t), "needs more memory than the checker allows"
			switch grow(e); name {
			case "nothing":
				want = ""
			case "rows", "step", "stages", "nogoods":
				want = " entries, and at most "
			}
			wantError(t, check.ProofWithin(t.Context(), bytes.NewReader(e.Bytes()), e.Problem, e.Claim, 1<<20), want)
		})
	}
}

func TestACheckCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	e := road(t)
	if _, err := check.Proof(ctx, bytes.NewReader(e.Bytes()), e.Problem, e.Claim); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	// One step can take minutes.
	root, err := check.NewRoot(t.Context(), e.Problem, e.Nogoods[0].Model)
	wantError(t, err, "")
	_, err = root.Apply(ctx, &format.Step{Rule: format.DropDominated, Columns: []int{0}})
	wantError(t, err, context.Canceled.Error())
}

func TestTheCheckerImportsOnlyTheProblemAndTheFormat(t *testing.T) {
	for _, folder := range []string{".", "../format"} {
		p, err := build.ImportDir(folder, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range p.Imports {
			if strings.Contains(path, ".") && !strings.HasSuffix(path, "/pcenter") && !strings.HasSuffix(path, "/proof/format") {
				t.Errorf("package %s imports %s", p.Name, path)
			}
		}
	}
}
