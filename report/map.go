package report

import (
	"fmt"
	"io"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/report/internal/figure"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/solver"
)

// Map writes a result as an SVG map: the sites by opening period, the radii and the
// worst-served customers, and beside them each period's own optimum. It writes nothing, and
// returns an error, if the instance has no Layout or the result has no plan.
func Map(w io.Writer, instance *pcenter.Instance, result *solver.Result) error {
	m := figure.Map{Instance: instance, Name: instance.Name}
	if m.Name == "" {
		m.Name = "Instance"
	}
	m.Summary = mapSummary(result.Objective, result.Value, result.ValueIsUpperBound, result.Status == solver.Optimal)
	for _, period := range result.Periods {
		m.Periods = append(m.Periods, figure.Period{Nested: period.Open, Own: period.Own.Open, Proven: period.Own.Proven})
	}
	svg, err := m.SVG()
	if err != nil {
		return err
	}
	_, err = w.Write(svg)
	return err
}

func mapSummary(objective pcenter.Objective, value float64, upperBound, optimal bool) string {
	measure, proof := "Sum of the radii", "not proven optimal"
	if objective == pcenter.MaxRelativeRegret {
		measure = "Largest relative regret"
	}
	if upperBound {
		measure += " at most"
	}
	if optimal {
		proof = "proven optimal"
	}
	return fmt.Sprintf("%s %s, %s", measure, table.Number(value), proof)
}
