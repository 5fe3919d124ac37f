package outside

// The distances that a solver is handed. No form is written that is far larger than the instance itself.

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"strconv"

	"nestsolve.dev/nestsolve/internal/base/sparse"
	"nestsolve.dev/nestsolve/pcenter"
)

// maxMatrixPairs is the size up to which coordinates and sparse distances are written as a matrix. As text, that
// is at most about 300 MB.
const maxMatrixPairs = 4000 * 4000

// fitsAModel reports whether a formulation may be written. One has a term for each reachable pair, or more.
func fitsAModel(in *pcenter.Instance) bool {
	pairs := int64(in.Distances.Customers()) * int64(in.Distances.Sites())
	if distances, ok := in.Distances.(*sparse.Matrix); ok {
		pairs = 0
		for _, row := range distances.Rows {
			pairs += int64(len(row))
		}
	}
	return pairs <= maxMatrixPairs
}

// writeDistances returns the names of the matrix and of the list of pairs. At most one is written.
func writeDistances(ctx context.Context, folder string, in *pcenter.Instance, maxPairs int64) (matrix, pairs string, err error) {
	if int64(in.Distances.Customers())*int64(in.Distances.Sites()) > maxPairs {
		switch distances := in.Distances.(type) {
		case *pcenter.Coordinates:
			return "", "", nil
		case *sparse.Matrix:
			pairs = "pairs.csv"
			return "", pairs, writeFile(folder, pairs, func(w *bufio.Writer) error { return writePairs(ctx, w, in, distances) })
		}
	}
	matrix = "distances.csv"
	return matrix, "", writeFile(folder, matrix, func(w *bufio.Writer) error { return writeMatrix(ctx, w, in) })
}

func writeMatrix(ctx context.Context, w *bufio.Writer, in *pcenter.Instance) error {
	var row []byte
	for customer := 0; customer < in.Distances.Customers() && ctx.Err() == nil; customer++ {
		row = row[:0]
		for site := range in.Distances.Sites() {
			row = append(appendDistance(row, in.Distance(customer, site)), ',')
		}
		row[len(row)-1] = '\n'
		if _, err := w.Write(row); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func writePairs(ctx context.Context, w *bufio.Writer, in *pcenter.Instance, distances *sparse.Matrix) error {
	for customer := 0; customer < len(distances.Rows) && ctx.Err() == nil; customer++ {
		for _, entry := range distances.Rows[customer] {
			if _, err := fmt.Fprintf(w, "%d,%d,%s\n", customer, entry.Site, appendDistance(nil, in.Distance(customer, int(entry.Site)))); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// appendDistance writes all digits, so that a solver computes the same value as the evaluator.
func appendDistance(text []byte, d float64) []byte {
	if math.IsInf(d, 1) {
		return append(text, "inf"...)
	}
	return strconv.AppendFloat(text, d, 'f', -1, 64)
}
