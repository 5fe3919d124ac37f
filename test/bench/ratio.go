package main

import "math"

// ratio is one solve's time divided by another's.
type ratio struct {
	value float64
	// tooLow says that the first was stopped, so that the true ratio is higher, and tooHigh
	// that the second was.
	tooLow, tooHigh bool
}

// newRatio takes the limit as the time of a peer that was stopped, however long it took to stop.
func newRatio(theirs, ours measurement, limit float64) ratio {
	return ratio{value: min(theirs.CPU, limit) / ours.CPU, tooLow: !theirs.Optimal, tooHigh: !ours.Optimal}
}

// timeRatio divides a time of one solve by that of another.
func timeRatio(timeA float64, a measurement, timeB float64, b measurement) ratio {
	return ratio{value: timeA / timeB, tooLow: !a.Optimal, tooHigh: !b.Optimal}
}

// withMean adds a row to a table, with the geometric mean of the ratios in its last column.
func withMean(rows [][]string, ratios []ratio) [][]string {
	if len(ratios) == 0 {
		return rows
	}
	row := make([]string, len(rows[0]))
	row[0], row[len(row)-1] = "Geometric mean", geometricMean(ratios).String()
	return append(rows, row)
}

func geometricMean(ratios []ratio) (mean ratio) {
	logs := 0.0
	for _, r := range ratios {
		logs += math.Log(r.value)
		mean.tooLow, mean.tooHigh = mean.tooLow || r.tooLow, mean.tooHigh || r.tooHigh
	}
	mean.value = math.Exp(logs / float64(len(ratios)))
	return mean
}

func (r ratio) String() string {
	switch {
	case r.tooLow && r.tooHigh:
		return "unknown"
	case r.tooLow:
		return "≥ " + figure(r.value)
	case r.tooHigh:
		return "≤ " + figure(r.value)
	}
	return figure(r.value)
}
