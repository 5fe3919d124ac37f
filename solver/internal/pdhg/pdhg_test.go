package pdhg

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"nestsolve.dev/nestsolve/solver/internal/bitset"
	"nestsolve.dev/nestsolve/solver/internal/work"
)

// newProblem returns a problem in which all rows and columns take part, and a point to start from.
func newProblem(rows int, first, capacity []int, covers func(row, column int) bool) (Problem, Point) {
	columns := first[len(first)-1]
	p := Problem{
		ByRow: new(bitset.Table), ByColumn: new(bitset.Table), First: first, Capacity: capacity,
		Rows: bitset.Set(nil).Full(rows), Columns: bitset.Set(nil).Full(columns),
	}
	p.ByRow.Reset(columns)
	p.ByRow.Extend(rows)
	p.ByColumn.Reset(rows)
	p.ByColumn.Extend(columns)
	for row := range rows {
		for column := range columns {
			if covers(row, column) {
				p.ByRow.At(row).Add(column)
				p.ByColumn.At(column).Add(row)
			}
		}
	}
	return p, Point{slices.Repeat([]float32{0.1}, columns), slices.Repeat([]float32{0.01}, rows), slices.Repeat([]float32{0.1}, len(capacity))}
}

// randomProblem leaves out some rows and columns.
func randomProblem(seed uint64) (Problem, Point) {
	rng := rand.New(rand.NewPCG(seed, 1))
	rows, first, density := 1+rng.IntN(150), rng.IntN(100), rng.Float64()
	p, at := newProblem(rows, []int{0, first, first + 1 + rng.IntN(100)}, []int{2, 3}, func(int, int) bool { return rng.Float64() < density })
	for range 10 {
		p.Rows.Remove(rng.IntN(rows))
		p.Columns.Remove(rng.IntN(len(at.Fractions)))
	}
	return p, at
}

func TestProductsAgreeWithAPlainLoop(t *testing.T) {
	var s Solver
	for seed := range uint64(100) {
		p, at := randomProblem(seed)
		for row := range at.Multipliers {
			at.Multipliers[row] = float32(row + 1)
		}
		s.load(p, at)
		s.toColumns.build(p.ByColumn, s.primal.members, p.Rows, s.dual.place, work.NewMeter(t.Context()))
		s.toColumns.multiply(s.primal.product, s.dual.value)
		for k, column := range s.primal.members {
			var want float32
			if column >= 0 {
				for row := range p.ByColumn.At(int(column)).In(p.Rows) {
					want += at.Multipliers[row]
				}
			}
			if s.primal.product[k] != want {
				t.Fatalf("seed %d: column %d has the sum %v, and not %v", seed, column, s.primal.product[k], want)
			}
		}
	}
}

// Workers on different processors share a tree only if they take the same steps.
func TestAllKernelsReachTheSamePoint(t *testing.T) {
	defer func(k kernels) { fastest = k }(fastest)
	for seed := range uint64(50) {
		var points []Point
		for _, fastest = range supported() {
			p, at := randomProblem(seed)
			new(Solver).Improve(p, at, 30, 2, work.NewMeter(t.Context()))
			if points = append(points, at); !reflect.DeepEqual(at, points[0]) {
				t.Fatalf("seed %d: kernel %d reaches %v, and the first %v", seed, len(points)-1, at, points[0])
			}
		}
		if _, start := randomProblem(seed); reflect.DeepEqual(start, points[0]) {
			t.Fatalf("seed %d: the point has not moved", seed)
		}
	}
}

// On a cycle of 35 points, a site covers 7 of them in the first period and 3 in the second. So the first needs 5 sites
// in fractions, and both together 35/3.
func TestThePointConvergesToTheOptimum(t *testing.T) {
	const points = 35
	for _, c := range []struct {
		capacity []int
		factor   float64
	}{{[]int{4, 9}, 5.0 / 4}, {[]int{6, 4}, 35.0 / 3 / 10}} {
		p, at := newProblem(2*points, []int{0, points, 2 * points}, c.capacity, func(row, column int) bool {
			return column/points <= row/points && (row-column+2*points)%points < []int{7, 3}[row/points]
		})
		rng := rand.New(rand.NewPCG(1, 1))
		for k := range at.Fractions {
			at.Fractions[k], at.Multipliers[k] = rng.Float32(), rng.Float32()/points
		}
		var s Solver
		for range 40 {
			s.Improve(p, at, 50, 1, work.NewMeter(t.Context()))
		}
		var total, collected float64
		for _, multiplier := range at.Multipliers {
			total += float64(multiplier)
		}
		for level, capacity := range c.capacity {
			largest := 0.0
			for column := p.First[level]; column < p.First[level+1]; column++ {
				sum := 0.0
				for row := range p.ByColumn.At(column).All() {
					sum += float64(at.Multipliers[row])
				}
				largest = max(largest, sum)
			}
			collected += float64(capacity) * largest
		}
		if proven := total / collected; math.Abs(proven-c.factor) > 0.005 {
			t.Errorf("with the capacities %v, the multipliers prove the factor %v, and the optimum is %v", c.capacity, proven, c.factor)
		}
	}
}
