// Package veripb exports the refutations of a proof for VeriPB, an independent checker of pseudo-Boolean
// proofs. docs/veripb.md says what that checks, and what it leaves to trust.
//
// Only formula.go has to be right. A mistake in any other file makes VeriPB reject a refutation.
package veripb

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/pcenter"
)

// Export writes a formula nogood-N.opb and a refutation nogood-N.pbp for each nogood of a proof, and returns
// their number. The folder dir must be new or empty, and after an error none of the files is left in it.
//
// The proof should have passed [check.Proof]. Export returns an error for an invalid refutation, but it sets no
// limit on memory, and does not read the boxes.
func Export(ctx context.Context, proof io.Reader, problem pcenter.Problem, dir string) (refutations int, err error) {
	if err := problem.Validate(); err != nil {
		return 0, err
	}
	in, header, err := format.NewReader(proof)
	if err != nil {
		return 0, err
	}
	e := exporter{in: in, problem: problem, stages: check.Stages(problem.Schedule)}
	if d := problem.Instance.Distances; header.Customers != d.Customers() || header.Sites != d.Sites() || !slices.Equal(header.Stages, e.stages) {
		return 0, errors.New("the proof is for another instance or schedule")
	}
	if err := makeEmptyFolder(dir); err != nil {
		return 0, err
	}
	digits := len(strconv.Itoa(header.Nogoods - 1))
	for nogood := range header.Nogoods {
		if err := e.exportNogood(ctx, filepath.Join(dir, fmt.Sprintf("nogood-%0*d", digits, nogood))); err != nil {
			err = fmt.Errorf("nogood %d: %w", nogood, err)
			for _, path := range e.created {
				err = errors.Join(err, os.Remove(path))
			}
			return 0, err
		}
	}
	return header.Nogoods, nil
}

func makeEmptyFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err == nil && len(entries) > 0 {
		err = fmt.Errorf("%s is not empty: export to a new or empty folder, so that it holds the refutations of one proof only", dir)
	}
	return err
}

type exporter struct {
	in      *format.Reader
	problem pcenter.Problem
	stages  []int
	// created holds the paths of the files so far.
	created []string
}

func (e *exporter) exportNogood(ctx context.Context, stem string) error {
	model, err := e.in.Model(format.MaxEntries)
	if err != nil {
		return err
	}
	node, err := check.NewRoot(ctx, e.problem, model)
	if err != nil {
		return err
	}
	f := formula{e.problem.Instance, e.stages, model}
	if err := e.writeFile(stem+".opb", func(out *bufio.Writer) error { return f.write(ctx, out) }); err != nil {
		return err
	}
	root, err := newRoot(ctx, f, node)
	if err != nil {
		return err
	}
	return e.writeFile(stem+".pbp", func(out *bufio.Writer) error {
		return (&refutation{out: out, last: f.constraints()}).write(ctx, e.in, root)
	})
}

func (e *exporter) writeFile(path string, write func(*bufio.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	e.created = append(e.created, path)
	out := bufio.NewWriterSize(file, 64<<10)
	if err = write(out); err == nil {
		err = out.Flush()
	}
	return errors.Join(err, file.Close())
}
