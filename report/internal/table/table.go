// Package table writes tables as CSV, Markdown and LaTeX. In each, a cell's text is escaped,
// so that it is never read as markup or a formula.
package table

// Table is a grid of cells under a row of headings.
type Table struct {
	// Name is the name of its files, without the extension. It holds letters, digits and hyphens.
	Name    string
	Caption string
	Columns []Column
	Rows    [][]Cell
	// Wide asks for small type in LaTeX, however few the columns are.
	Wide bool
}

// Column describes a column.
type Column struct {
	// Key is its heading in CSV, and Heading the one for people.
	Key, Heading string
	// Group is a heading over adjacent columns. Those without one come first.
	Group string
	// Numeric columns are right-aligned, and hold only what this program wrote.
	Numeric bool
	// DataOnly columns are written to CSV alone.
	DataOnly bool
}

// Cell is one entry.
type Cell struct {
	// Text is for people.
	Text string
	// Data is for programs. Where empty, it is Text.
	Data string
	Bold bool
}

// Text returns a cell that is the same for people and programs.
func Text(text string) Cell { return Cell{Text: text} }

// Rounded returns a cell that rounds a number for people and keeps it exact for programs.
// It is empty if there is no number.
func Rounded(x *float64, round func(float64) string) Cell {
	if x == nil {
		return Cell{}
	}
	return Cell{Text: round(*x), Data: Exact(*x)}
}

// Shown returns the table without its DataOnly columns.
func (t Table) Shown() Table {
	return t.keep(func(c Column) bool { return !c.DataOnly })
}

func (t Table) keep(wanted func(Column) bool) Table {
	kept := Table{Name: t.Name, Caption: t.Caption, Wide: t.Wide, Rows: make([][]Cell, len(t.Rows))}
	for c, column := range t.Columns {
		if !wanted(column) {
			continue
		}
		kept.Columns = append(kept.Columns, column)
		for r, row := range t.Rows {
			kept.Rows[r] = append(kept.Rows[r], row[c])
		}
	}
	return kept
}
