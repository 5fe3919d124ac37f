package wholefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// PartialName returns a new name, in the folder of path, for that file while it is being written.
func PartialName(path string) string {
	return filepath.Join(filepath.Dir(path), ".partial-"+rand.Text())
}

// Replace writes a file under another name, waits until it is on the disk, and renames it. After an error
// or a crash, path therefore holds what it held before, or the whole new file.
func Replace(path string, write func(io.Writer) error) error {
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
	return os.Rename(file.Name(), path)
}
