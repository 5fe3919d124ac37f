package output

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"nestsolve.dev/nestsolve/internal/base/wholefile"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// ProofFile is the absolute path of the file that takes a proof, from [Options.CheckReplaceable].
type ProofFile string

// Clear removes the proof of an earlier solve, which would otherwise pass for that of one that wrote none.
func (f ProofFile) Clear() error {
	if err := os.Remove(string(f)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("--proof: %w", err)
	}
	return nil
}

// Write writes the whole proof or no file. It always returns what the result should record. A proof that
// the solver gave up is no error.
func (f ProofFile) Write(write func(io.Writer) error) (*store.Proof, error) {
	var recorded *store.Proof
	err := wholefile.Replace(string(f), func(file io.Writer) (err error) {
		recorded, err = store.NewProof(func(w io.Writer) error { return write(io.MultiWriter(file, w)) })
		return err
	})
	switch {
	case errors.Is(err, solver.ErrProofTooLarge):
		return &store.Proof{Message: err.Error()}, nil
	case err != nil:
		return &store.Proof{Message: "the proof could not be written: " + err.Error()}, fmt.Errorf("--proof %s: %w", f, err)
	}
	recorded.File = string(f)
	return recorded, nil
}
