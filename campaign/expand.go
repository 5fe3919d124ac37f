package campaign

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation/field"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// MaxSolves is the most solves that one Campaign may have.
const MaxSolves = 20000

// maxCampaignBytes bounds what a Campaign's NestedSolves, each with its own copy of the
// instance's fields, put into etcd and into the operator's cache.
const maxCampaignBytes = 64 << 20

// Cell is one solve of a Campaign: one combination of instance, schedule, objective, method and seed.
type Cell struct {
	// Name is a DNS label that depends only on the Campaign's name and on the solve.
	Name string `json:"name"`
	// Solve has no braces left, and its instance has a name. Cells share their instances'
	// maps, slices and pointers, so treat those as read-only.
	Solve v1.Solve `json:"solve"`
}

// specError is an error in one field of a manifest.
type specError struct {
	path   *field.Path
	detail string
}

func (e *specError) Error() string { return e.path.String() + ": " + e.detail }

func specErrorf(path *field.Path, format string, args ...any) error {
	return &specError{path: path, detail: fmt.Sprintf(format, args...)}
}

// Expand returns the solves of a Campaign that has its defaults, in the manifest's order: by
// instance, schedule, objective, method and seed. A solve that is named twice appears once.
// More than [MaxSolves] are refused before any is made.
func Expand(c *v1.Campaign) ([]Cell, error) {
	runs := pairings(&c.Spec)
	total, err := checkSize(&c.Spec, runs)
	if err != nil {
		return nil, err
	}
	cells := make([]Cell, 0, total)
	seen := make(map[string]bool, total)
	for _, set := range c.Spec.Instances {
		instances, err := expandInstance(&set.Instance)
		if err != nil {
			return nil, err
		}
		for _, instance := range instances {
			instanceDigest := digest(asJSON(&instance))
			for _, schedule := range set.Facilities {
				for _, solve := range runs {
					solve.Instance, solve.Facilities = instance, compact(schedule)
					for _, solve.Seed = range c.Spec.Seeds {
						if name := solveName(c.Name, instanceDigest, &solve); !seen[name] {
							seen[name] = true
							cells = append(cells, Cell{Name: name, Solve: solve})
						}
					}
				}
			}
		}
	}
	return cells, nil
}

// Single checks a NestedSolve as [Expand] checks the solves of a Campaign, and returns its cell,
// which has the NestedSolve's own name.
func Single(s *v1.NestedSolve) (Cell, error) {
	solve := s.Spec.Solve
	if err := checkSchedule(solve.Facilities, field.NewPath("spec", "facilities")); err != nil {
		return Cell{}, err
	}
	solve.Facilities, solve.Instance.Name = compact(solve.Facilities), InstanceName(&solve.Instance)
	solve.PodsPerSolve, solve.Solvers = omitOne(solve.PodsPerSolve), solverNamed(solve.Method, solve.Solvers)
	return Cell{Name: s.Name, Solve: solve}, nil
}

// pairings returns a solve for each method on each objective that it fits.
func pairings(spec *v1.CampaignSpec) []v1.Solve {
	var runs []v1.Solve
	for _, objective := range spec.Objectives {
		for _, method := range spec.Methods {
			solve := v1.Solve{
				Objective: objective, Method: method, Solvers: solverNamed(method, spec.Solvers), Limits: spec.Limits, Proofs: spec.Proofs,
				PodsPerSolve: omitOne(spec.PodsPerSolve), ContinueFromLimit: spec.ContinueFromLimit,
			}
			if fits(&solve) {
				runs = append(runs, solve)
			}
		}
	}
	return runs
}

// solverNamed keeps the one outside solver that a method names, so that the others do not affect a solve's identity.
func solverNamed(method v1.Method, solvers []v1.Solver) []v1.Solver {
	if s := (&v1.Solve{Method: method, Solvers: solvers}).Solver(); s != nil {
		return []v1.Solver{*s}
	}
	return nil
}

// fits reports whether a solve's method can minimise its objective.
func fits(solve *v1.Solve) bool {
	objective, s := pcenter.Objective(solve.Objective), solve.Solver()
	if s == nil {
		return solver.Fits(string(solve.Method), objective)
	}
	return (len(s.Objectives) == 0 || slices.Contains(s.Objectives, solve.Objective)) && (s.Formulation == "" || solver.Fits(s.Formulation, objective))
}

// omitOne makes podsPerSolve: 1 the same solve as leaving it out.
func omitOne(pods int32) int32 {
	if pods == 1 {
		return 0
	}
	return pods
}

// checkSize checks every instance set and counts the solves without making any.
func checkSize(spec *v1.CampaignSpec, runs []v1.Solve) (int, error) {
	path := field.NewPath("spec", "instances")
	var solves, bytes, solverBytes float64
	for k := range runs {
		if s := runs[k].Solver(); s != nil {
			solverBytes += float64(len(asJSON(s)))
		}
	}
	for k := range spec.Instances {
		set := &spec.Instances[k]
		count, err := countInstances(&set.Instance, path.Index(k))
		if err != nil {
			return 0, err
		}
		for f, schedule := range set.Facilities {
			if err := checkSchedule(schedule, path.Index(k).Child("facilities").Index(f)); err != nil {
				return 0, err
			}
		}
		count *= float64(len(set.Facilities)) * float64(len(spec.Seeds))
		solves += count * float64(len(runs))
		bytes += count * (float64(len(runs)*len(asJSON(&set.Instance))) + solverBytes)
	}
	switch {
	case solves == 0:
		return 0, specErrorf(path.Root(), "names no solve")
	case solves > MaxSolves:
		return 0, specErrorf(path, "%.15g solves are more than the %d that a Campaign may have: split it", solves, MaxSolves)
	case bytes > maxCampaignBytes:
		return 0, specErrorf(path, "each solve holds a copy of its instance's and its solver's fields, %.0f MiB in all, and at most %d MiB fit: move inline text to a ConfigMap or to storage",
			bytes/(1<<20), maxCampaignBytes>>20)
	}
	return int(solves), nil
}

func asJSON[T v1.Instance | v1.Solver](fields *T) string {
	data, _ := json.Marshal(fields) // strings and integers always encode
	return string(data)
}

func compact(schedule v1.Schedule) v1.Schedule {
	return v1.Schedule(strings.Join(strings.Fields(string(schedule)), ""))
}

// checkSchedule refuses what is wrong whatever the instance's own p turns out to be.
func checkSchedule(schedule v1.Schedule, path *field.Path) error {
	const anyP = 1_000_000
	parts := []string{string(schedule)}
	terms := strings.Split(string(schedule), ",")
	if relative := strings.Count(string(schedule), "p"); relative > 0 && relative < len(terms) {
		parts = terms // Whether such counts both rise and fall depends on p.
	}
	for _, text := range parts {
		if _, err := pcenter.ParseSchedule(text, anyP); err != nil {
			if _, detail, found := strings.Cut(err.Error(), ": "); found {
				return specErrorf(path, "%q: %s", schedule, detail)
			}
			return specErrorf(path, "%v", err)
		}
	}
	return nil
}
