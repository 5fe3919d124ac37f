package instance

import (
	"math"
	"slices"

	"nestsolve.dev/nestsolve/pcenter"
)

// A matrix of more than densePairs that lists fewer than one pair in sparseShare is kept as
// lists, so that a small file never takes much memory.
const (
	densePairs  = 1 << 22
	sparseShare = 16
)

// pairSet collects the distances of a matrix, in any order.
type pairSet struct {
	customers, sites int
	// dense holds NaN for a pair that is not yet set. It is nil where sparse is used.
	dense  []float64
	sparse map[int]float64
}

func newPairSet(customers, sites, listed int) *pairSet {
	p := &pairSet{customers: customers, sites: sites}
	if pairs := customers * sites; pairs > densePairs && listed < pairs/sparseShare {
		p.sparse = make(map[int]float64, listed)
	} else {
		p.dense = slices.Repeat([]float64{math.NaN()}, pairs)
	}
	return p
}

// set records a distance. It fails if the pair has a different one.
func (p *pairSet) set(customer, site int, d float64) (earlier float64, ok bool) {
	key := customer*p.sites + site
	if p.dense != nil {
		earlier, p.dense[key] = p.dense[key], d
		return earlier, math.IsNaN(earlier) || earlier == d
	}
	earlier, known := p.sparse[key]
	p.sparse[key] = d
	return earlier, !known || earlier == d
}

// distances returns the matrix, in which the pairs that were not set are unreachable.
func (p *pairSet) distances() (distances pcenter.Distances, unreachable int, err error) {
	if p.dense != nil {
		for k, d := range p.dense {
			if math.IsNaN(d) {
				p.dense[k] = math.Inf(1)
			}
		}
		distances, err = pcenter.NewMatrix(p.customers, p.sites, p.dense)
		return distances, countUnreachable(p.dense), err
	}
	m, unreachable := &sparseMatrix{sites: p.sites, rows: make([][]arc, p.customers)}, p.customers*p.sites
	for key, d := range p.sparse {
		if !math.IsInf(d, 1) {
			m.rows[key/p.sites] = append(m.rows[key/p.sites], arc{to: int32(key % p.sites), length: d})
			unreachable--
		}
	}
	for _, row := range m.rows {
		slices.SortFunc(row, func(a, b arc) int { return int(a.to - b.to) })
	}
	return m, unreachable, nil
}

// sparseMatrix holds, for each customer, the sites that reach it in rising order.
type sparseMatrix struct {
	sites int
	rows  [][]arc
}

func (m *sparseMatrix) Customers() int { return len(m.rows) }

func (m *sparseMatrix) Sites() int { return m.sites }

func (m *sparseMatrix) At(customer, site int) float64 {
	for row := m.rows[customer]; len(row) > 0; {
		switch middle := len(row) / 2; {
		case int(row[middle].to) < site:
			row = row[middle+1:]
		case int(row[middle].to) > site:
			row = row[:middle]
		default:
			return row[middle].length
		}
	}
	return math.Inf(1)
}
