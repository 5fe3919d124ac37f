package projection

import (
	"context"
	"math"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/formulation"
	"nestsolve.dev/nestsolve/solver/internal/highs"
	"nestsolve.dev/nestsolve/solver/internal/linear"
	"nestsolve.dev/nestsolve/solver/internal/search"
	"nestsolve.dev/nestsolve/solver/internal/survey"
)

// SolveOwn proves a period's own p-center optimum, by the branch-and-cut of Gaar and Sinnl.
// It starts from what the run knows of it.
func SolveOwn(ctx context.Context, library *highs.Library, run *search.Run, period int) error {
	own := run.Own(period)
	if own.Closed() {
		return nil
	}
	radii, err := survey.Distinct(ctx, run, own.Bound, own.Radius)
	if err != nil {
		return err
	}
	if len(radii) == 0 {
		run.RaiseOwnBound(period, own.Radius)
		return nil
	}
	s := solver{
		run: run, objective: center{run, period, radii}, lifting: NodeBound, units: []float64{1},
		problem: pcenter.Problem{Instance: run.Problem.Instance, Schedule: run.Problem.Schedule[period : period+1]},
	}
	return s.solve(ctx, library)
}

// center is the radius of one period by itself.
type center struct {
	run    *search.Run
	period int
	steps  steps
}

func (c center) reference() float64 { return min(c.run.Own(c.period).Radius, c.steps[len(c.steps)-1]) }

func (c center) addColumns(sites formulation.Sites, in scale) []int {
	return []int{sites.AddColumn(linear.Column{Cost: 1, Lower: in.length(0, c.run.Own(c.period).Bound), Upper: ceiling})}
}

func (c center) cutoff(in scale) float64 {
	own := c.run.Own(c.period)
	if own.Closed() {
		return math.Inf(-1)
	}
	return c.steps.longest(math.Nextafter(own.Radius, 0), 0, in)
}

func (c center) roundUp(bound float64, in scale) float64 { return c.steps.roundUp(bound, in) }

func (c center) offer(plan pcenter.Plan) error {
	_, err := c.run.OfferOwn(c.period, plan)
	return err
}

func (c center) raiseBound(bound float64, in scale) {
	c.run.RaiseOwnBound(c.period, min(c.steps.atLeast(bound, 0, in), c.run.Own(c.period).Radius))
}

func (c center) mustImprove([]float64) []int { return []int{0} }
