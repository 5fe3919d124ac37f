package output

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"nestsolve.dev/nestsolve/internal/command/usage"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

// ProofFile is the absolute path of the file that takes a proof.
type ProofFile string

// CheckProof refuses a file that could not take a proof after a long solve, or that is an input or another output.
func (o *Options) CheckProof(path string, inputs []string) (ProofFile, error) {
	for _, other := range o.files() {
		if filepath.Clean(other.path) == filepath.Clean(path) {
			return "", usage.Errorf("--proof %s: another output has that name", path)
		}
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("--proof %s: give the name of a file, and not of a folder, pipe or device", path)
	} else if stdout, _ := os.Stdout.Stat(); os.SameFile(info, stdout) {
		return "", usage.Errorf("--proof %s: the result is printed to that file", path)
	}
	if err := CheckWritable(path, inputs); err != nil {
		return "", fmt.Errorf("--proof: %w", err)
	}
	// The file is replaced, and a link to it must stay.
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	absolute, err := filepath.Abs(path)
	if err == nil {
		err = CheckWritable(ProofFile(absolute).partial(), nil)
	}
	if err != nil {
		return "", fmt.Errorf("--proof: %w", err)
	}
	return ProofFile(absolute), nil
}

// partial returns a new name for the file while it is being written.
func (f ProofFile) partial() string {
	return filepath.Join(filepath.Dir(string(f)), ".partial-"+rand.Text())
}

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
	recorded, err := f.replace(write)
	switch {
	case errors.Is(err, solver.ErrProofTooLarge):
		return &store.Proof{Message: err.Error()}, nil
	case err != nil:
		return &store.Proof{Message: "the proof could not be written: " + err.Error()}, fmt.Errorf("--proof %s: %w", f, err)
	}
	recorded.File = string(f)
	return recorded, nil
}

func (f ProofFile) replace(write func(io.Writer) error) (*store.Proof, error) {
	file, err := os.Create(f.partial())
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	recorded, err := store.NewProof(func(w io.Writer) error { return write(io.MultiWriter(file, w)) })
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	return recorded, os.Rename(file.Name(), string(f))
}
