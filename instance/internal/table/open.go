package table

import (
	"bytes"
	"context"
	"errors"

	"nestsolve.dev/nestsolve/internal/memory"
)

// Options guides the reading of a file.
type Options struct {
	// Fits reports whether a row is the header that the caller looks for. If none is, the header
	// is told from the shape of the rows.
	Fits func(header []string) bool
	// Headless says that a text file or a sheet has no header. The headings are then the numbers
	// of the columns.
	Headless bool
	// Sheet names the sheet of a workbook, or the layer of a file that has several. Where empty, it
	// is the only one with a table, or the only one whose name passes SheetFits, or the only one that fits.
	Sheet     string
	SheetFits func(name string) bool
	// CRS is the reference system that the user gave for a geometry: a name such as EPSG:4326, or "plane".
	CRS string
	// Matrix says that the file holds distances. Any geometry in it is left out.
	Matrix bool
	// Measure names the table to take from a routing server's answer that has several.
	Measure string
	// MaxBytes bounds the size of a file once unpacked, and of any table as text.
	MaxBytes int
}

// Open reads a file as far as its header. The format is told from the content.
func Open(ctx context.Context, data []byte, options Options) (t *Table, err error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		t, err = openWorkbook(ctx, data, options)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("this is an old .xls workbook, or one with a password; save it as .xlsx or CSV without one")
	default:
		t, err = openText(ctx, data, options)
	}
	if err != nil {
		return nil, err
	}
	// A heading may be an id, and each walk of the table has a row of cells.
	return t, memory.Reserve(ctx, (bytesPerID+2*bytesPerCell)*int64(len(t.Header)))
}
