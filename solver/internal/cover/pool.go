package cover

import "slices"

// firstLease is the number of questions for which a new row may bear no weight.
const firstLease = 15

// pool holds the rows of one stage. All probes share them, since the customers that are hard
// to serve change little with the radii.
type pool struct {
	rows []*row
	// drops counts how often each customer's row was dropped.
	drops map[int]int
}

func (p *pool) add(r *row) {
	r.lease = firstLease << min(2*p.drops[r.customer], 16)
	p.rows = append(p.rows, r)
}

// prune drops the rows that have long borne no weight. One that comes back may stay longer.
func (p *pool) prune() {
	p.rows = slices.DeleteFunc(p.rows, func(r *row) bool {
		if r.Idle <= r.lease {
			return false
		}
		if p.drops == nil {
			p.drops = map[int]int{}
		}
		p.drops[r.customer]++
		return true
	})
}
