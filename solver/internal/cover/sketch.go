package cover

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/solver/internal/setcover"
)

// glance is the work that a probe gets while the first plans are sought.
const glance = 300_000

// sketch finds a good nested plan quickly, before anything is proven. It shrinks all radii of
// the latest plan by one factor, which comes nearer to 1 whenever that fails.
func (s *solver) sketch() {
	if s.meter.Err() != nil || len(s.stages) == 1 {
		return
	}
	effort := glance + 100*s.size()
	latest := s.known.plans[len(s.known.plans)-1]
	for shrink := 0.16; shrink > 0.03 && !math.IsInf(latest.radii[0], 1) && latest.radii[0] > 0 && !s.meter.Out(); {
		radii := slices.Clone(latest.radii)
		for stage := range radii {
			radii[stage] *= 1 - shrink
		}
		var r reply
		s.within(effort, func() { r = s.probe(radii, true) })
		if r.answer == setcover.Yes && r.radii[0] < latest.radii[0] {
			latest = r.witness
		} else {
			shrink /= 2
		}
	}
}
