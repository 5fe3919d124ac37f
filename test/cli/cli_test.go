// Package cli tests the nestsolve binary from outside, as a user runs it.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

// binary is nestsolve, built from this checkout.
var binary string

func TestMain(m *testing.M) {
	if err := withBinary(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func withBinary(m *testing.M) (err error) {
	folder, err := os.MkdirTemp("", "nestsolve-cli")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	binary = filepath.Join(folder, "nestsolve")
	build := exec.CommandContext(context.Background(), "go", "build", "-ldflags=-s -w", "-o", binary, "../../cmd/nestsolve")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building nestsolve: %w\n%s", err, output)
	}
	m.Run()
	return nil
}

// shell runs commands in a folder of its own.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

func newShell(t *testing.T) shell {
	if err := watchSources(); err != nil {
		t.Fatal(err)
	}
	return shell{t: t, dir: t.TempDir()}
}

// watchSources looks at every file of the checkout. go test reuses a result until a file that the
// test itself has looked at changes, and knows nothing of those that the binary is built from.
var watchSources = sync.OnceValue(func() error {
	return filepath.WalkDir("../..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && slices.Contains([]string{".git", "bin", "dist", "out"}, entry.Name()) && entry.IsDir() {
			return fs.SkipDir
		}
		_, _ = os.Stat(path) // Only the look counts.
		return err
	})
})

// run returns a command's output, and checks its exit code.
func (s shell) run(code int, program string, args ...string) string {
	s.t.Helper()
	cmd := exec.CommandContext(s.t.Context(), program, args...)
	cmd.Dir, cmd.Env = s.dir, append(os.Environ(), s.env...)
	output, err := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != code {
		s.t.Fatalf("%s %q exits with %d (%v), want %d:\n%s", program, args, got, err, code, output)
	}
	return string(output)
}

func (s shell) nestsolve(code int, args ...string) string {
	s.t.Helper()
	return s.run(code, binary, args...)
}

func (s shell) write(name, content string) {
	s.t.Helper()
	path := filepath.Join(s.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
		s.t.Fatal(err)
	}
}

func (s shell) read(name string) string {
	s.t.Helper()
	if !filepath.IsAbs(name) {
		name = filepath.Join(s.dir, name)
	}
	data, err := os.ReadFile(name)
	if err != nil {
		s.t.Fatal(err)
	}
	return string(data)
}

// find returns the files that match a pattern. There must be one at least.
func (s shell) find(pattern string) []string {
	s.t.Helper()
	paths, err := filepath.Glob(filepath.Join(s.dir, pattern))
	if err != nil || len(paths) == 0 {
		s.t.Fatalf("no file matches %s (%v)", pattern, err)
	}
	return paths
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in\n%s", part, text[:min(len(text), 4000)])
		}
	}
}
