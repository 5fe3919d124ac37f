package wholefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const partialPrefix = ".partial-"

// PartialName returns a new name, in the folder of path, for that file while it is being written.
func PartialName(path string) string {
	return filepath.Join(filepath.Dir(path), partialPrefix+rand.Text())
}

// IsPartial reports whether a file is still being written, or was when its writer was killed.
func IsPartial(path string) bool { return strings.HasPrefix(filepath.Base(path), partialPrefix) }

// Replace writes a file under another name, waits until it is on the disk, and renames it. After an error
// or a crash, path therefore holds what it held before, or the whole new file.
func Replace(path string, write func(io.Writer) error) error {
	return writeThen(path, write, os.Rename)
}

// Create is [Replace] for a file that must be new. If it is not, the error is [fs.ErrExist].
func Create(path string, write func(io.Writer) error) error {
	return writeThen(path, write, func(partial, path string) error {
		// A link is atomic and never replaces. FAT and some network drives have no links.
		if os.Link(partial, path) == nil {
			return nil
		}
		if _, err := os.Lstat(path); err == nil {
			return fs.ErrExist
		}
		return os.Rename(partial, path)
	})
}

func writeThen(path string, write func(io.Writer) error, rename func(partial, path string) error) error {
	file, err := os.Create(PartialName(path))
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	buffer := bufio.NewWriter(file)
	if err = write(buffer); err == nil {
		err = errors.Join(buffer.Flush(), file.Sync())
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return rename(file.Name(), path)
}
