package local

import "nestsolve.dev/nestsolve/campaign"

// alarm finds a disagreement while a study runs, as soon as a plan beats a bound. It keeps the latest figures of each
// solve by its problem, so that a new figure is compared only with those of the same problem.
type alarm map[string]*problemFigures

type problemFigures struct {
	entries []campaign.Entry
	places  map[*job]int
	raised  bool
}

// check returns a line the first time that the solves of a problem disagree, and otherwise nothing.
func (a alarm) check(j *job, latest campaign.Entry) string {
	p := a[latest.Summary.Problem]
	if p == nil {
		p = &problemFigures{places: map[*job]int{}}
		a[latest.Summary.Problem] = p
	}
	if p.raised || latest.Summary.Problem == "" {
		return ""
	}
	if _, known := p.places[j]; !known {
		p.places[j], p.entries = len(p.entries), append(p.entries, latest)
	}
	p.entries[p.places[j]] = latest
	found := campaign.Disagreements(p.entries)
	if p.raised = len(found) > 0; !p.raised {
		return ""
	}
	return "ALARM: " + found[0].String()
}
