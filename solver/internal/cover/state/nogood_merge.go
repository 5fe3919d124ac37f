package state

// The union of two lists of nogoods. Each worker merges the nogoods of all others, so comparing each new one with
// every known nogood and solution would limit how many workers pay. Signatures rule out nearly all of those
// comparisons, as in the subsumption checks of SAT solvers. They only skip comparisons that would fail.

import (
	"cmp"
	"slices"
)

// signer holds some thresholds for each of the first stages, 64 at most in all.
type signer [][]float64

// newSigner takes the quantiles of some nogoods' entries as thresholds.
func newSigner(nogoods []Nogood) signer {
	thresholds := make(signer, min(len(nogoods[0].Entries), 64))
	count, entries := min(64/len(thresholds), signatureThresholds), make([]float64, len(nogoods))
	for stage := range thresholds {
		for k, n := range nogoods {
			entries[k] = n.Entries[stage]
		}
		slices.SortFunc(entries, cmp.Compare)
		for k := range count {
			thresholds[stage] = append(thresholds[stage], entries[(k+1)*len(entries)/(count+1)])
		}
	}
	return thresholds
}

// sign returns a bit for each threshold that a vector is not below. If a vector is nowhere above another, with NaN
// above all numbers, it has no bit that the other lacks.
func (s signer) sign(vector []float64) (signature uint64) {
	for stage, thresholds := range s {
		for _, threshold := range thresholds {
			var bit uint64
			if !(vector[stage] < threshold) {
				bit = 1
			}
			signature = signature<<1 | bit
		}
	}
	return signature
}

// signatureWork estimates the work of signing some vectors, and of comparing those signatures with each of some nogoods'.
func signatureWork(vectors, nogoods int) int { return min(nogoods, 1) * vectors * (40 + nogoods) / 2 }

// excludeASolution reports whether one of some nogoods excludes the radii of a known solution.
func (s *State) excludeASolution(nogoods []Nogood) bool {
	if len(nogoods) == 0 {
		return false
	}
	signer, signatures := newSigner(nogoods), make([]uint64, len(s.solutions))
	for k, known := range s.solutions {
		signatures[k] = signer.sign(known.Radii)
	}
	for _, n := range nogoods {
		signature := signer.sign(n.Entries)
		for k, known := range signatures {
			if known&^signature == 0 && n.excludes(s.solutions[k].Radii) {
				return true
			}
		}
	}
	return false
}

// mergeNogoods adds those of some nogoods that no other implies, and drops the known ones that they imply.
func (s *State) mergeNogoods(fresh []Nogood) {
	if len(fresh) == 0 {
		return
	}
	known, all := len(s.nogoods), slices.Concat(s.nogoods, fresh)
	needless := impliedByOthers(all, known)
	var added []Nogood
	s.write(func() {
		s.nogoods = s.nogoods[:0]
		for k, n := range all {
			switch {
			case needless[k] && k < known:
				s.Run.Log.Drop(n.ID)
			case k < known:
				s.nogoods = append(s.nogoods, n)
			case !needless[k]:
				added = append(added, n)
			}
		}
		s.keepNogoods(added...)
	})
	for _, n := range added {
		s.raiseOwnBound(n)
	}
}

// impliedByOthers marks the nogoods that an unmarked one implies. Of two equal ones it marks the later. It does not
// compare the first few, as many as known, with each other.
func impliedByOthers(all []Nogood, known int) (implied []bool) {
	signer, signatures := newSigner(all[known:]), make([]uint64, len(all))
	for k, n := range all {
		signatures[k] = signer.sign(n.Entries)
	}
	implied = make([]bool, len(all))
	for later := known; later < len(all); later++ {
		signature := signatures[later]
		for k, earlier := range signatures[:later] {
			if signature&^earlier == 0 && all[k].implies(all[later]) {
				implied[later] = true
				break
			}
			if earlier&^signature == 0 && all[later].implies(all[k]) {
				implied[k] = true
			}
		}
	}
	return implied
}
