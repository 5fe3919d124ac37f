package veripb

// This file states a nogood as a formula in the OPB format. VeriPB cannot check this step, so it is the plain
// model, with no reduction, and uses nothing of package check.
//
// A variable says that a site is among those that a level adds to the level before. Take a plan in which every
// level's stage has a radius below the level's. Its sites, other than the existing ones, satisfy the formula,
// whichever customers the levels list. So a formula with no solution shows that there is no such plan.

import (
	"bufio"
	"context"
	"fmt"
	"strconv"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
)

// formula is that of one nogood. Its constraints are the capacity of each level, and then each row of the model.
type formula struct {
	instance *pcenter.Instance
	// stages holds the number of open sites in each stage. The model's stages rise.
	stages []int
	model  format.Model
}

// variable returns the number of a variable, which counts from 1.
func (f formula) variable(level, site int) int { return level*f.instance.Distances.Sites() + site + 1 }

func (f formula) constraints() int {
	count := len(f.model)
	for _, level := range f.model {
		count += len(level.Customers)
	}
	return count
}

// write leaves the errors of out to its Flush.
func (f formula) write(ctx context.Context, out *bufio.Writer) error {
	f.writeHeader(out)
	open := len(f.instance.Existing)
	for l, level := range f.model {
		capacity := f.stages[level.Stage] - open
		open += capacity
		fmt.Fprintf(out, "* level %d adds at most %d sites\n", l+1, capacity)
		for site := range f.instance.Distances.Sites() {
			writeTerm(out, "-1", f.variable(l, site))
		}
		fmt.Fprintf(out, ">= %d ;\n", -capacity)
	}
	for l, level := range f.model {
		for _, customer := range level.Customers {
			if err := ctx.Err(); err != nil {
				return err
			}
			f.writeRow(out, l, customer)
		}
	}
	return nil
}

func (f formula) writeHeader(out *bufio.Writer) {
	sites := f.instance.Distances.Sites()
	fmt.Fprintf(out, "* #variable= %d #constraint= %d\n", len(f.model)*sites, f.constraints())
	fmt.Fprintf(out, "* A nogood of %+q, which has %d customers and %d sites, %d of them existing.\n",
		f.instance.Name, f.instance.Distances.Customers(), sites, len(f.instance.Existing))
	fmt.Fprintln(out, "* No nested plan meets all of these levels:")
	for l, level := range f.model {
		fmt.Fprintf(out, "*   level %d: %d open sites, radius < %s\n", l+1, f.stages[level.Stage], strconv.FormatFloat(level.Radius, 'g', -1, 64))
	}
	fmt.Fprintf(out, "* Variable (l-1)*%d + j is 1 if level l adds the j-th site of the instance.\n", sites)
}

// writeRow writes that the level, or one before it, adds a site near the customer, unless an existing site is near.
func (f formula) writeRow(out *bufio.Writer, level, customer int) {
	near := func(site int) bool { return f.instance.Distance(customer, site) < f.model[level].Radius }
	fmt.Fprintf(out, "* level %d covers customer %+q\n", level+1, f.instance.CustomerID(customer))
	for site := range f.instance.Distances.Sites() {
		if near(site) {
			for l := range level + 1 {
				writeTerm(out, "1", f.variable(l, site))
			}
		}
	}
	needed := 1
	for _, site := range f.instance.Existing {
		if near(site) {
			needed = 0
		}
	}
	fmt.Fprintf(out, ">= %d ;\n", needed)
}

func writeTerm(out *bufio.Writer, coefficient string, variable int) {
	term := append(append(out.AvailableBuffer(), coefficient...), " x"...)
	_, _ = out.Write(append(strconv.AppendInt(term, int64(variable), 10), ' '))
}
