// Package format reads and writes the parts of a proof. It knows nothing of what makes them valid, which
// package check decides. docs/proof-format.md specifies the bytes.
//
// A proof is a gzip stream of a [Header], the nogoods, each a [Model] with the steps of its
// refutation, and the steps of the trees of boxes. Both kinds of tree are in preorder.
package format

// Magic starts the uncompressed stream, and Version follows it.
const (
	Magic   = "nestsolve proof\n"
	Version = 1
)

// Header says which problem a proof is for.
type Header struct {
	Customers, Sites int
	// Stages holds the schedule's different counts, in rising order.
	Stages []int
	// Nogoods is the number of nogoods that follow.
	Nogoods int
}

// Model states a nogood: in every plan, the stage of some level has at least that level's radius. It
// also gives the rows and columns of the set-cover problem that its refutation starts from. Steps name
// those by their indexes, which count on from one level to the next.
type Model []Level

// Level is a stage that a nogood constrains.
type Level struct {
	Stage  int
	Radius float64
	// Customers has an entry for each row of the level, and Sites for each column.
	Customers, Sites []int
}

// Rule is the kind of a step of a refutation.
type Rule int

// The rules, each with the fields of [Step] that it uses.
const (
	// Leaf ends a branch: Rows, Multipliers and Thresholds show that it has no cover.
	Leaf Rule = iota
	// Fix drops the columns that no cover has, by Rows, Multipliers and Thresholds.
	Fix
	// Force chooses the only column of the row Rows[0].
	Force
	// DropRows drops Rows.
	DropRows
	// DropDominated drops Columns, in turn.
	DropDominated
	// BranchOnColumn is followed by the branch that chooses Columns[0], and then the one that drops it.
	BranchOnColumn
	// BranchOnPair is followed by the branch in which one column covers both Rows[0] and Rows[1], and then
	// the one in which none does.
	BranchOnPair
)

// Step is one step of a refutation.
type Step struct {
	Rule Rule
	// Rows and Columns are in rising order, except that the two rows of a pair may be in either.
	Rows, Columns []int
	// Multipliers has an entry for each of Rows, and Thresholds for each level.
	Multipliers, Thresholds []int
}

// BoxRule is the kind of a step of the tree of boxes.
type BoxRule int

// The rules, each with the fields of [BoxStep] that it uses.
const (
	// Close ends a box that holds no plan below the bound.
	Close BoxRule = iota
	// Raise raises the least radius of Stage to what the nogood with the index Nogood has for it.
	Raise
	// Split is followed by the box in which the radius of Stage is below Radius, and then the one in
	// which it is not.
	Split
	// Tail comes before a tree, and is followed by one of its own. That shows that the radii of the periods from Stage on
	// add up to at least Radius.
	Tail
)

// BoxStep is one step of the tree of boxes.
type BoxStep struct {
	Rule          BoxRule
	Nogood, Stage int
	Radius        float64
}
