package verify

// This file finds the file of a result's proof, and compares it with the size and hash that the result records.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/store"
)

// proofFile is an open proof.
type proofFile struct {
	*os.File
	location string
	// temporary says that the file is a copy of an object on S3.
	temporary bool
}

func (f *proofFile) close() {
	_ = f.Close() // It has only been read, or is removed.
	if f.temporary {
		_ = os.Remove(f.Name())
	}
}

func (f *proofFile) rewind() error {
	_, err := f.Seek(0, io.SeekStart)
	return err
}

// openGiven opens a file that the user has named. Its hash is not compared, since the proof of any solve of
// the same problem will do.
func openGiven(name string) (*proofFile, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	return &proofFile{File: file, location: name}, nil
}

// openNamed opens the proof that a result names. It looks where that was written, and then beside the result,
// since the two may have been moved together. file is the result's path if it is outside a store.
func (v *Verifier) openNamed(ctx context.Context, r *store.Result, file string) (*proofFile, error) {
	named := cmp.Or(r.Proof.Key, r.Proof.File)
	name := path.Base(strings.ReplaceAll(named, `\`, "/"))
	var files, keys []string
	if r.Proof.File != "" {
		files = append(files, r.Proof.File)
	}
	if v.Store == nil {
		files = append(files, filepath.Join(filepath.Dir(file), name))
	} else if keys = []string{path.Join(path.Dir(r.Key), name)}; r.Proof.Key != "" {
		keys = slices.Compact(append([]string{r.Proof.Key}, keys...))
	}
	var first error
	try := func(proof *proofFile, err error) *proofFile {
		if err == nil {
			if err = proof.compare(r.Proof); err == nil {
				return proof
			}
			proof.close()
		}
		if first == nil && !errors.Is(err, fs.ErrNotExist) {
			first = err
		}
		return nil
	}
	for _, name := range files {
		if proof := try(openRegular(name)); proof != nil {
			return proof, nil
		}
	}
	for _, key := range keys {
		if proof := try(download(ctx, v.Store, key)); proof != nil {
			return proof, nil
		}
	}
	return nil, cmp.Or(first, fmt.Errorf("%s is missing. If it has moved, put it beside the result, or give --proof", named))
}

// openRegular opens a file that a result names. A pipe or a device might never end.
func openRegular(name string) (*proofFile, error) {
	if info, err := os.Stat(name); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file", name)
	}
	return openGiven(name)
}

// download opens a proof in a store. One on S3 is copied first, since checking may take longer than a download may.
func download(ctx context.Context, from *store.Store, key string) (*proofFile, error) {
	if !strings.HasPrefix(from.String(), "s3://") {
		if !filepath.IsLocal(key) {
			return nil, fmt.Errorf("%q is not a key in %s", key, from)
		}
		return openRegular(from.Locate(key))
	}
	file, err := os.CreateTemp("", "nestsolve-proof-")
	if err != nil {
		return nil, errors.New("making room for a copy: " + err.Error()) // It must not pass for a missing proof.
	}
	proof := &proofFile{File: file, location: from.Locate(key), temporary: true}
	if err := cmp.Or(from.GetStream(ctx, key, math.MaxInt64, file), proof.rewind()); err != nil {
		proof.close()
		return nil, err
	}
	return proof, nil
}

// compare returns an error unless the file is the recorded one. It leaves the file at its start.
func (f *proofFile) compare(recorded *store.Proof) error {
	same, err := recorded.Matches(func(w io.Writer) error {
		_, err := io.Copy(w, f)
		return err
	})
	switch {
	case err != nil:
		return err
	case !same:
		return fmt.Errorf("%s was altered or replaced: it does not have the size and SHA-256 that the result records", f.location)
	}
	return f.rewind()
}
