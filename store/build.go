package store

import (
	"maps"
	"math"
	"runtime"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/gaplimit"
	"nestsolve.dev/nestsolve/internal/base/machine"
	"nestsolve.dev/nestsolve/internal/base/version"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

const maxUnreachable = 1000

// NewResult returns the record of what [solver.Solve] returned for a problem and its options.
// The caller sets Hash, Source and Base in from; the rest comes from the problem. Processor
// time and peak memory cover the calling process and those of [solver.Stats.Others].
func NewResult(problem pcenter.Problem, options solver.Options, solved *solver.Result, from Instance) *Result {
	in := problem.Instance
	if from.Name == "" {
		from.Name = in.Name
	}
	from.Customers, from.Sites, from.Existing = in.Distances.Customers(), in.Distances.Sites(), siteIDs(in, in.Existing)
	from.Unit, from.Skipped = in.Unit, in.Skipped
	others := solved.Stats.Others
	r := &Result{
		SchemaVersion: SchemaVersion, Status: Status(solved.Status), Message: solved.Message,
		Objective: solved.Objective, Method: solved.Method, Facilities: problem.Schedule.String(), Seed: options.Seed,
		Value: finite(solved.Value), Bound: finite(solved.Bound),
		Instance: from, Problem: ProblemHash(from.Hash, problem.Schedule, solved.Objective),
		Limits:  Limits{Seconds: options.TimeLimit.Seconds(), MemoryBytes: options.MemoryLimit, Gap: options.GapLimit},
		Seconds: seconds(solved.Stats.Elapsed), ContinuedFromSeconds: seconds(others.Continued),
		Resumed: others.Resumed, Attempts: 1 + others.Processes,
		CPUSeconds: seconds(machine.CPUTime() + others.CPU), PeakMemoryBytes: max(machine.PeakMemory(), others.PeakMemory),
		Stats: Stats{
			PreprocessingSeconds: seconds(solved.Stats.Preprocessing), RootBound: finite(solved.Stats.RootBound),
			Nodes: solved.Stats.Nodes, Cuts: solved.Stats.Cuts,
		},
		Versions: versions(), Machine: Machine{CPU: machine.CPUModel(), Platform: runtime.GOOS + "/" + runtime.GOARCH},
		Written: now(), Map: newMap(in, solved),
	}
	maps.Copy(r.Versions, solved.Stats.Libraries)
	if shared := options.Checkpoints; shared != nil && shared.Workers > 1 {
		r.Workers = &Workers{Requested: shared.Workers, Joined: 1 + others.Workers}
	}
	if r.Status == "" {
		r.Status = Interrupted
	}
	if r.Value != nil {
		r.Gap, r.ValueIsUpperBound = finite(solved.Gap()), solved.ValueIsUpperBound
	}
	if regret, known := solved.Regret(); known {
		r.Regret = finite(regret)
	}
	ids := idLists{instance: in, longest: map[*int][]string{}}
	for _, period := range solved.Periods {
		r.Periods = append(r.Periods, newPeriod(in, period, ids))
	}
	for _, customer := range solved.Unreachable[:min(len(solved.Unreachable), maxUnreachable)] {
		r.Unreachable = append(r.Unreachable, in.CustomerID(customer))
	}
	for _, step := range solved.History {
		r.History = append(r.History, Improvement{Seconds: seconds(step.Elapsed), Value: finite(step.Value), Bound: finite(step.Bound)})
	}
	return r
}

// NewFailure returns the record of a solve that ended without a result. name is its instance's.
func NewFailure(name string, solve v1.Solve, summary v1.Summary) *Result {
	status := Failed
	if summary.Outcome == v1.OOMKilled {
		status = OOMKilled
	}
	var workers *Workers
	if solve.PodsPerSolve > 1 {
		workers = &Workers{Requested: int(solve.PodsPerSolve)}
	}
	return &Result{
		SchemaVersion: SchemaVersion, Status: status, Reason: summary.Reason, Message: summary.Message,
		Objective: pcenter.Objective(solve.Objective), Method: string(solve.Method), Solver: solve.Solver(), Facilities: string(solve.Facilities), Seed: solve.Seed,
		Value: summary.Value, ValueIsUpperBound: summary.ValueIsUpperBound, Bound: summary.Bound, BoundIsClaimed: summary.BoundIsClaimed, Gap: summary.Gap,
		Instance: Instance{Name: name}, Problem: summary.Problem,
		Limits:  Limits{Seconds: solve.Limits.Time.Seconds(), MemoryBytes: solve.Limits.Memory.Value(), Gap: gapLimit(solve)},
		Seconds: summary.Seconds, Resumed: summary.Resumed, Workers: workers, Versions: versions(), Written: now(),
	}
}

// gapLimit returns a solve's gap limit as a fraction. A solve whose limit cannot be read fails before it starts.
func gapLimit(solve v1.Solve) float64 {
	gap, _ := gaplimit.Parse(solve.Limits.Gap)
	return gap
}

func newPeriod(in *pcenter.Instance, p solver.Period, ids idLists) Period {
	period := Period{
		Facilities: p.Facilities, Radius: finite(p.Radius), Open: ids.of(p.Open),
		Own: Own{Radius: finite(p.Own.Radius), Bound: finite(p.Own.Bound), Open: ids.of(p.Own.Open)},
	}
	if p.Own.Proven {
		period.Optimum = finite(p.Own.Radius)
	}
	if p.Worst >= 0 {
		period.Worst = in.CustomerID(p.Worst)
	}
	return period
}

// idLists turns lists of sites into ids. Lists that are prefixes of one plan share their memory.
type idLists struct {
	instance *pcenter.Instance
	longest  map[*int][]string
}

func (l idLists) of(sites []int) []string {
	if len(sites) == 0 {
		return nil
	}
	ids := l.longest[&sites[0]]
	ids = append(ids, siteIDs(l.instance, sites[min(len(ids), len(sites)):])...)
	l.longest[&sites[0]] = ids
	return ids[:len(sites):len(sites)]
}

func siteIDs(in *pcenter.Instance, sites []int) []string {
	var ids []string
	for _, site := range sites {
		ids = append(ids, in.SiteID(site))
	}
	return ids
}

func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}

func seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

func versions() map[string]string {
	return map[string]string{"nestsolve": version.String(), "go": runtime.Version()}
}
