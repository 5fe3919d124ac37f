package pdhg

// The tuning numbers of this package. They change how fast the steps converge.

const (
	// A variable's weight is its value plus a share of the mean, so that one at 0 can move. That of the columns grows
	// with the primal weight, since the bound depends on the largest sum of any column, however small its fraction.
	evenPrimalShare, evenDualShare = 0.5, 0.3
	// costShare is the weight of a level's cost, as a share of what its columns collect. A larger one would shorten their
	// steps. leastCostWeight keeps it above 0.
	costShare, leastCostWeight = 0.1, 1e-20
)
