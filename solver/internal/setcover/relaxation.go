package setcover

// Share is a part of a choice.
type Share struct {
	Choice
	Part float32
}

// Tried reports whether the last question is paused because its Trial is over.
func (s *Solver) Tried() bool { return s.paused && s.trial == 0 }

// Relaxation returns parts of choices that about fill the capacities and cover the rows of a
// paused question: what the bound at its root tends to.
func (s *Solver) Relaxation() []Share { return s.relaxation }

func (s *Solver) keepRelaxation() {
	s.relaxation = s.relaxation[:0]
	for _, choice := range s.forced {
		s.relaxation = append(s.relaxation, Share{choice, 1})
	}
	l := &s.crew.trees[0].bound
	for column, usage := range l.usage {
		if part := usage / l.usageTotal; part > 0.002 {
			s.relaxation = append(s.relaxation, Share{Choice{int(s.base.site[column]), s.base.level(column)}, part})
		}
	}
}
