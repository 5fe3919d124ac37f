package outside

// The files that a command on this machine names. They stand for its image: their hashes are part of the keys of its
// results, so a solve must not run with any other version of them.

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// Watched is a file of a solver's command.
type Watched struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// ownStream matches the paths that mean another file in each process, such as /dev/stdout.
var ownStream = regexp.MustCompile(`^/(dev/std|dev/fd/|proc/)`)

// Watch returns the program of a solver that starts in dir, and each of its arguments that is a file.
func Watch(dir string, s v1.Solver) (files []Watched) {
	for _, name := range slices.Concat([]string{findProgram(s)}, s.Command[1:]) {
		if !filepath.IsAbs(name) {
			name = filepath.Join(dir, name)
		}
		if ownStream.MatchString(name) {
			continue
		}
		if sum := hashFile(name); sum != "" {
			files = append(files, Watched{Path: name, SHA256: sum})
		}
	}
	return files
}

// findProgram searches the PATH that the solver will have.
func findProgram(s v1.Solver) string {
	name, folders := s.Command[0], os.Getenv("PATH")
	if strings.ContainsRune(name, '/') {
		return name
	}
	for _, variable := range s.Env {
		if variable.Name == "PATH" {
			folders = variable.Value
		}
	}
	for _, folder := range filepath.SplitList(folders) {
		// The launcher refuses a program that it finds through a relative folder.
		if path, err := exec.LookPath(filepath.Join(folder, name)); err == nil && filepath.IsAbs(folder) {
			return path
		}
	}
	return ""
}

// hashFile returns nothing unless a path is that of a regular file that can be read.
func hashFile(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err = io.Copy(hash, file); err != nil {
		return ""
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// checkWatched returns an error if one of the files has changed.
func checkWatched(files []Watched) error {
	for _, file := range files {
		if hashFile(file.Path) != file.SHA256 {
			return &FailureError{Reason: ReasonChanged, Message: fmt.Sprintf(
				"%s has changed since this run began, so run it again. If the solver itself writes that file, name it in env and not in command", file.Path)}
		}
	}
	return nil
}
