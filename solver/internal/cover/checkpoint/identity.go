package checkpoint

// The identity of a problem. A fact holds only for the distances, weights, existing sites, schedule and objective
// that it was proven for, so every stored object has a hash of those.

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"

	"nestsolve.dev/nestsolve/internal/base/sparse"
	"nestsolve.dev/nestsolve/pcenter"
)

// Identity is the hash of a problem.
type Identity [sha256.Size]byte

// sampledDistances is the number of computed distances that count besides the coordinates. A processor whose
// trigonometry rounds differently is then taken to have another problem.
const sampledDistances = 1000

type hasher struct{ *bufio.Writer }

func (h hasher) number(x float64) {
	_, _ = h.Write(binary.LittleEndian.AppendUint64(h.AvailableBuffer(), math.Float64bits(x)))
}

func list[T int | float64](h hasher, numbers []T) {
	h.number(float64(len(numbers)))
	for _, x := range numbers {
		h.number(float64(x))
	}
}

// Identify returns the identity of a problem that names its objective.
func Identify(problem pcenter.Problem) Identity {
	sum, in := sha256.New(), problem.Instance
	h := hasher{bufio.NewWriter(sum)}
	_, _ = h.WriteString(string(problem.Objective) + "\n")
	list(h, slices.Sorted(slices.Values(problem.Schedule)))
	list(h, slices.Sorted(slices.Values(in.Existing)))
	list(h, in.Weights)
	list(h, []int{in.Distances.Customers(), in.Distances.Sites()})
	h.distances(in.Distances)
	_ = h.Flush() // A hash takes any bytes.
	return Identity(sum.Sum(nil))
}

func (h hasher) distances(distances pcenter.Distances) {
	customers, sites := distances.Customers(), distances.Sites()
	switch d := distances.(type) {
	case *pcenter.Coordinates:
		_, _ = h.WriteString(string(d.Metric()) + "\n")
		from, to := d.Points()
		for _, points := range [][]pcenter.Point{from, to} {
			for _, p := range points {
				h.number(p.X)
				h.number(p.Y)
			}
		}
		for k := range sampledDistances {
			h.number(d.At(k%customers, k*k%sites))
		}
	case *sparse.Matrix:
		_, _ = h.WriteString("sparse\n")
		for _, row := range d.Rows {
			h.number(float64(len(row)))
			for _, entry := range row {
				h.number(float64(entry.Site))
				h.number(entry.Distance)
			}
		}
	default:
		_, _ = h.WriteString("matrix\n")
		for customer := range customers {
			for site := range sites {
				h.number(d.At(customer, site))
			}
		}
	}
}
