package store

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// partialPrefix begins the name of a file that is still being written.
const partialPrefix = ".partial-"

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
	partial := filepath.Join(filepath.Dir(path), partialPrefix+rand.Text())
	defer func() { _ = os.Remove(partial) }()
	if err := writeSynced(partial, data); err != nil {
		return withoutPath(err)
	}
	if !replace {
		// A link is atomic and never replaces. FAT and some network drives have no links.
		if os.Link(partial, path) == nil {
			return nil
		}
		if _, err := os.Lstat(path); err == nil {
			return fs.ErrExist
		}
	}
	return os.Rename(partial, path)
}

func writeSynced(path string, data content) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	err = data.read(func(body io.Reader) error {
		_, err := io.Copy(file, body)
		return err
	})
	return errors.Join(err, file.Sync(), file.Close())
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
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), partialPrefix) {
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
