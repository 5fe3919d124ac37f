package output

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"nestsolve.dev/nestsolve/internal/base/wholefile"
	"nestsolve.dev/nestsolve/internal/command/usage"
)

// CheckWritable returns an error if a file cannot be written, or is one of the inputs. It leaves the
// file as it was.
func CheckWritable(path string, inputs []string) error {
	info, err := os.Stat(path)
	if err != nil {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		return errors.Join(file.Close(), os.Remove(path))
	}
	for _, input := range inputs {
		if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return fmt.Errorf("%s is an input, and would be overwritten", path)
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// CheckReplaceable refuses a file that [wholefile.Replace] could not write after a long solve, or that is an
// input or another output. flag names the file. It returns the path from [Resolve], so that a link to the file stays.
func (o *Options) CheckReplaceable(flag, path string, inputs []string) (string, error) {
	resolved := Resolve(path)
	for _, other := range o.files() {
		if Resolve(other.path) == resolved {
			return "", usage.Errorf("--%s %s: another output has that name", flag, path)
		}
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("--%s %s: give the name of a file, and not of a folder, pipe or device", flag, path)
	} else if stdout, _ := os.Stdout.Stat(); os.SameFile(info, stdout) {
		return "", usage.Errorf("--%s %s: the result is printed to that file", flag, path)
	}
	err := CheckWritable(path, inputs)
	if err == nil {
		err = CheckWritable(wholefile.PartialName(resolved), nil)
	}
	if err != nil {
		return "", fmt.Errorf("--%s: %w", flag, err)
	}
	return resolved, nil
}

// Resolve returns the absolute path of a file, without symbolic links as far as they can be followed.
// The file need not exist.
func Resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	return path
}
