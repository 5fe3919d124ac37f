package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// study holds the solves of a report.
type study struct {
	// solves is in the order of compareSolves.
	solves []*solve
	// problems divides the solves into those of each instance, schedule and objective.
	problems []problem
	// warnings names the records that could not be read.
	warnings []string
}

// problem holds the solves of one problem. There is at least one.
type problem []*solve

// readStudy reads the entries' results, or all of the store's records if entries is nil.
func readStudy(ctx context.Context, s *store.Store, entries []campaign.Entry) (*study, error) {
	var keys []string
	if entries == nil {
		var err error
		if keys, err = s.Records(ctx); err != nil {
			return nil, err
		}
	}
	for _, e := range entries {
		keys = append(keys, resultKey(e))
	}
	solves, unread, err := readSolves(ctx, s, keys)
	if err != nil {
		return nil, err
	}
	st := &study{}
	for k, found := range solves {
		// A failure's record is deleted when its solve succeeds, so a listed key may be gone by now.
		if unread[k] != nil && (entries != nil || !errors.Is(unread[k], fs.ErrNotExist)) {
			st.warnings = append(st.warnings, unread[k].Error())
		}
		if found == nil && entries != nil {
			found = solveOfEntry(entries[k])
		}
		if entries != nil {
			found.series.adopt(entries[k].Solve)
		}
		if found != nil {
			st.solves = append(st.solves, found)
		}
	}
	if entries == nil && len(st.solves)+len(st.warnings) == 0 {
		return nil, fmt.Errorf("%s holds no results: give the folder or prefix that has results/ in it", s)
	}
	if entries == nil {
		st.dropOldFailures()
	}
	st.separateDefinitions()
	st.arrange()
	st.compareWithBest()
	return st, nil
}

// dropOldFailures leaves out each failure whose solve has a record of a later release. Within
// one release that record replaces the failure in the store, but each release has its own keys.
func (st *study) dropOldFailures() {
	type settings struct {
		name, method string
		definition   string
		objective    pcenter.Objective
		seed         int64
		workers      int
		limits       store.Limits
	}
	of := func(s *solve) settings {
		return settings{s.Instance.Name, s.Method, definitionHash(s.Solver), s.Objective, s.Seed, s.series.Workers, s.Limits}
	}
	alike := map[settings][]*solve{}
	for _, s := range st.solves {
		alike[of(s)] = append(alike[of(s)], s)
	}
	st.solves = slices.DeleteFunc(st.solves, func(s *solve) bool {
		return !s.Status.Finished() && slices.ContainsFunc(alike[of(s)], func(other *solve) bool {
			return compareNaturally(other.release(), s.release()) > 0 && (other.Facilities == s.Facilities || scheduleMatches(s.Facilities, other.Facilities))
		})
	})
}

func resultKey(e campaign.Entry) string {
	if e.Summary.Outcome.HasResult() {
		return e.Summary.Key
	}
	return ""
}

// solveOfEntry returns a solve that has no record: one that failed or has not ended, or whose
// result is lost and of which only the summary is left.
func solveOfEntry(e campaign.Entry) *solve {
	s := &solve{Result: *store.NewFailure(campaign.InstanceName(&e.Solve.Instance), e.Solve, e.Summary)}
	s.Versions, s.series = nil, series{method: s.Method, gapLimit: s.Limits.Gap, outside: s.Solver != nil}
	switch {
	case e.Summary.Outcome.HasResult():
		s.Status = store.Status(e.Summary.Outcome)
		s.Message = "The stored result could not be read. These figures are from the solve's summary."
	case e.Summary.Outcome != "":
	case e.Running:
		s.Status = running
	default:
		s.Status = pending
	}
	return s
}

// arrange sorts the solves and divides them into problems.
func (st *study) arrange() {
	st.assignFailures()
	slices.SortStableFunc(st.solves, compareSolves)
	for k, s := range st.solves {
		if k == 0 || !sameProblem(st.solves[k-1], s) {
			st.problems = append(st.problems, nil)
		}
		last := &st.problems[len(st.problems)-1]
		*last = append(*last, s)
	}
}

func sameProblem(a, b *solve) bool {
	return a.Instance.Name == b.Instance.Name && a.Facilities == b.Facilities && a.Objective == b.Objective && a.Problem == b.Problem
}

// assignFailures sets the problem of each solve that has no result. Such a solve may lack its
// problem's hash, and its schedule may still be written in terms of p. It takes both from another
// solve of its instance, if exactly one problem matches.
func (st *study) assignFailures() {
	type instance struct {
		name      string
		objective pcenter.Objective
	}
	known := map[instance]map[string]string{} // The schedule of each problem's hash.
	for _, s := range st.solves {
		if key := (instance{s.Instance.Name, s.Objective}); s.Instance.Hash != "" && s.Status.Finished() {
			if known[key] == nil {
				known[key] = map[string]string{}
			}
			known[key][s.Problem] = s.Facilities
		}
	}
	for _, s := range st.solves {
		if s.Instance.Hash != "" && s.Status.Finished() {
			continue
		}
		schedules := known[instance{s.Instance.Name, s.Objective}]
		var fitting []string
		for hash, schedule := range schedules {
			if hash == s.Problem || s.Problem == "" && scheduleMatches(s.Facilities, schedule) {
				fitting = append(fitting, hash)
			}
		}
		if len(fitting) == 1 {
			s.Problem, s.Facilities = fitting[0], schedules[fitting[0]]
		}
	}
}

// scheduleMatches reports whether a schedule as written, such as "p,p+1", gives the counts for some p.
func scheduleMatches(written, counts string) bool {
	if !strings.Contains(written, "p") {
		return strings.ReplaceAll(written, " ", "") == counts
	}
	const anyP = 1 << 20
	want, wantErr := pcenter.ParseSchedule(counts, 0)
	shape, shapeErr := pcenter.ParseSchedule(written, anyP)
	if wantErr != nil || shapeErr != nil {
		return false
	}
	got, err := pcenter.ParseSchedule(written, anyP+want[0]-shape[0])
	return err == nil && slices.Equal(got, want)
}

// best returns the solve with the best plan, or nil if none has a result. Among equals it prefers
// one that knows the periods' own optima, which not every method finds, and then a proven one.
func (p problem) best() *solve {
	penalty := func(s *solve) (n int) {
		if s.siteIncrease == nil {
			n = 2
		}
		if !s.proven() {
			n++
		}
		return n
	}
	var best *solve
	for _, s := range p {
		if s.Status.Finished() && (best == nil || cmp.Or(cmp.Compare(s.value(), best.value()), penalty(s)-penalty(best)) < 0) {
			best = s
		}
	}
	return best
}

// bound returns the best proven bound of the problem's results.
func (p problem) bound() float64 {
	bound := 0.0
	for _, s := range p {
		if s.Status.Finished() {
			bound = max(bound, s.bound())
		}
	}
	return bound
}

// objectives returns the study's objectives, the sum first.
func (st *study) objectives() []pcenter.Objective {
	var objectives []pcenter.Objective
	for _, p := range st.problems {
		if !slices.Contains(objectives, p[0].Objective) {
			objectives = append(objectives, p[0].Objective)
		}
	}
	slices.SortFunc(objectives, compareObjectives)
	return objectives
}
