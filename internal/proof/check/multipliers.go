package check

// The two rules that use multipliers. Give each live row a multiplier, and each column the sum of the
// multipliers of its rows. A cover has a column of every row, so the sums of its columns add up to at
// least the total of the multipliers.
//
// Now give each level any threshold. A column's excess is what its sum has above its level's threshold, and its
// reduced cost what the sum has below it. One of the two is 0. A cover has at most its capacity of a level's columns, and no
// column twice. So its sums add up to at most
//
//	the capacities times the thresholds + the excess of all live columns - the reduced costs of its own columns.
//
// The surplus is the first two terms minus the total. So a cover's reduced costs add up to at most the surplus.

import (
	"errors"
	"fmt"

	"nestsolve.dev/nestsolve/internal/proof/format"
)

// checkLeaf checks that the surplus is negative. Reduced costs are not, so there is no cover.
func (n *Node) checkLeaf(s *format.Step) error {
	_, surplus, err := n.Surplus(s)
	if err == nil && surplus >= 0 {
		err = fmt.Errorf("the multipliers of a leaf leave the surplus %d, which is not negative", surplus)
	}
	return err
}

// fix drops each column whose reduced cost exceeds the surplus, and which is therefore in no cover.
func (n *Node) fix(s *format.Step) error {
	sums, surplus, err := n.Surplus(s)
	if err != nil {
		return err
	}
	for column := range n.Live() {
		if int64(s.Thresholds[n.levelOf[column]])-sums[column] > surplus {
			n.live.remove(column)
		}
	}
	return nil
}

// Surplus returns each column's sum, and the surplus, for a step whose rows are live.
//
// Nothing overflows. The total, and so each sum, is below 2^31, and so is each threshold. The capacities together
// are below 2^31, and there are at most 2^25 columns.
func (n *Node) Surplus(s *format.Step) (sums []int64, surplus int64, err error) {
	if len(s.Thresholds) != len(n.capacity) {
		return nil, 0, fmt.Errorf("there are %d thresholds for %d levels", len(s.Thresholds), len(n.capacity))
	}
	sums = make([]int64, len(n.levelOf))
	var total int64
	for k, row := range s.Rows {
		multiplier := int64(s.Multipliers[k])
		if total += multiplier; total > format.MaxNumber {
			return nil, 0, errors.New("the total of the multipliers is too large")
		}
		for column := range n.Columns(row) {
			sums[column] += multiplier
		}
	}
	for level, capacity := range n.capacity {
		surplus += int64(capacity) * int64(s.Thresholds[level])
	}
	for column := range n.Live() {
		surplus += max(0, sums[column]-int64(s.Thresholds[n.levelOf[column]]))
	}
	return sums, surplus - total, nil
}
