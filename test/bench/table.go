package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
)

// table prints a Markdown table whose first row is its header.
func (b *benchmark) table(title string, rows [][]string) {
	fmt.Fprintf(b.out, "### %s\n\n", title)
	if len(rows) == 1 {
		fmt.Fprint(b.out, "No problem matches -only.\n\n")
		return
	}
	for k, row := range rows {
		fmt.Fprintf(b.out, "| %s |\n", strings.Join(row, " | "))
		if k == 0 {
			fmt.Fprintf(b.out, "|%s\n", strings.Repeat("---|", len(row)))
		}
	}
	fmt.Fprintln(b.out)
}

// figure prints a measured quantity to three significant digits, or as an integer if it has more.
func figure(x float64) string {
	if x <= 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(x)))), 64)
}

// objectiveValue prints a sum of radii or a relative regret.
func objectiveValue(x float64) string {
	switch x {
	case unknown:
		return "none"
	case math.Trunc(x):
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'f', 4, 64)
}

func (m measurement) outcome() string {
	if m.Optimal {
		return objectiveValue(m.Value) + ", optimal"
	}
	return objectiveValue(m.Value) + ", bound " + objectiveValue(m.Bound)
}

func (m measurement) memory() string {
	if m.MiB == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f", m.MiB)
}

// gap prints (value - bound) / value, as the result format defines it for both objectives.
func (m measurement) gap() string {
	switch {
	case m.Optimal:
		return "optimal"
	case m.Value == unknown:
		return "unknown"
	}
	return fmt.Sprintf("%.3g%%", 100*pcenter.Gap(m.Value, m.Bound))
}
