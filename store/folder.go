package store

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"nestsolve.dev/nestsolve/internal/base/wholefile"
)

// folder is a store on a file system, named by its absolute path.
type folder string

func (f folder) path(key string) string { return filepath.Join(string(f), filepath.FromSlash(key)) }

func (f folder) open(_ context.Context, key string) (io.ReadCloser, int64, error) {
	file, err := os.Open(f.path(key))
	if err != nil {
		return nil, 0, withoutPath(err)
	}
	info, err := file.Stat()
	if err != nil {
		return nil, 0, errors.Join(err, file.Close())
	}
	return file, info.Size(), nil
}

func (f folder) stat(_ context.Context, key string) error {
	_, err := os.Stat(f.path(key))
	return withoutPath(err)
}

func (f folder) write(_ context.Context, key string, data content, replace bool) error {
	path := f.path(key)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	write := wholefile.Create
	if replace {
		write = wholefile.Replace
	}
	return withoutPath(write(path, func(w io.Writer) error {
		return data.read(func(body io.Reader) error {
			_, err := io.Copy(w, body)
			return err
		})
	}))
}

func (f folder) remove(_ context.Context, key string) error {
	if err := os.Remove(f.path(key)); !errors.Is(err, fs.ErrNotExist) {
		return withoutPath(err)
	}
	return nil
}

// removeFolder also removes the partial files of writers that were killed.
func (f folder) removeFolder(_ context.Context, dir string) error {
	// A folder that has been written to meanwhile is not empty, which is fs.ErrExist.
	if err := os.RemoveAll(f.path(dir)); !errors.Is(err, fs.ErrExist) {
		return withoutPath(err)
	}
	return nil
}

func (f folder) list(ctx context.Context, dir string) (keys []string, err error) {
	if _, err := os.Stat(string(f)); err != nil {
		return nil, err
	}
	err = fs.WalkDir(os.DirFS(string(f)), dir, func(key string, entry fs.DirEntry, err error) error {
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if err == nil && !entry.IsDir() && !wholefile.IsPartial(key) {
			keys = append(keys, key)
		}
		return ctx.Err()
	})
	return keys, err
}

// withoutPath drops the path from an error, since the store names it.
func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
