package instance

import (
	"fmt"
	"math"

	"nestsolve.dev/nestsolve/pcenter"
)

// checkSpellings refuses two ids of customers (0) or sites (1) that look alike and share no
// pair. One id that is spelt in two ways would leave each with holes, and change the answer.
func checkSpellings(in *pcenter.Instance, which int) error {
	ids, others, noun, table := in.CustomerIDs, len(in.SiteIDs), "customer", demandTable
	reaches := func(k, other int) bool { return !math.IsInf(in.Distances.At(k, other), 1) }
	if which == 1 {
		ids, others, noun, table = in.SiteIDs, len(in.CustomerIDs), "site", sitesTable
		reaches = func(k, other int) bool { return !math.IsInf(in.Distances.At(other, k), 1) }
	}
	seen := make(map[string]int, len(ids))
	for k, id := range ids {
		folded := foldID(id)
		twin, alike := seen[folded]
		seen[folded] = k
		for other := 0; alike && other < others; other++ {
			alike = !reaches(k, other) || !reaches(twin, other)
		}
		if alike {
			return fmt.Errorf("%+q and %+q look like one %s, spelt in two ways; spell them alike, or list both in a table of %s",
				ids[twin], id, noun, table)
		}
	}
	return nil
}

// warnOfDiagonal adds a note if a table between places leaves out the trips from a place to itself.
func (m *matrix) warnOfDiagonal(j *joined, in *pcenter.Instance) {
	for site, id := range j.sites.ids {
		customer, both := j.customers.numbers[id]
		if !both || !math.IsInf(in.Distances.At(int(customer), site), 1) {
			return
		}
	}
	m.Notes = append(m.Notes, "warning: no site has a distance to the customer with its own id, so it cannot serve it; if it can, list those pairs with 0")
}
