package local

// What a local run does about outside solvers, in place of an image, an administrator's list and a Secret.

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/execution/access"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/solverpod"
)

// hashVariable is added to a solver's variables, and so to the keys of its results.
const hashVariable = "NESTSOLVE_COMMAND_SHA256"

// withCommandHash makes the files that a solver's command names part of its definition, as an image is on a
// cluster. Otherwise an edited script would be given the results of the old one. The files are the program, if it
// is given by a path, and the first argument that is a file.
func (p *planner) withCommandHash(s v1.Solver) v1.Solver {
	id := commandLine(s.Command)
	sum, known := p.commandHashes[id]
	if !known {
		hash := sha256.New()
		add := func(name string) bool { return copyFile(hash, solverpod.LocalPath(p.options.SolverFolder, name)) }
		program := strings.ContainsRune(filepath.ToSlash(s.Command[0]), '/') && add(s.Command[0])
		if script := slices.ContainsFunc(s.Command[1:], add); program || script {
			sum = fmt.Sprintf("%x", hash.Sum(nil))
		}
		p.commandHashes[id] = sum
	}
	if sum != "" {
		s.Env = append(slices.Clip(s.Env), v1.Variable{Name: hashVariable, Value: sum})
	}
	return s
}

// copyFile reports whether a path is that of a regular file, and writes its bytes.
func copyFile(to io.Writer, path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	_, err = io.Copy(to, file)
	return err == nil
}

// commandLine writes a command so that each of its arguments can be seen, on one line.
func commandLine(words []string) string {
	words = slices.Clone(words)
	for k, word := range words {
		if quoted := strconv.Quote(word); word == "" || quoted != `"`+word+`"` || strings.ContainsAny(word, " '") {
			words[k] = quoted
		}
	}
	return strings.Join(words, " ")
}

// outsideCommands returns a line for each outside solver, with its variables and its command.
func outsideCommands(studies []*study) (lines []string) {
	for _, s := range studies {
		for _, j := range s.jobs {
			solver := j.Solve.Solver()
			if solver == nil {
				continue
			}
			var words []string
			for _, variable := range solver.Env {
				if variable.Name != hashVariable {
					words = append(words, variable.Name+"="+variable.Value)
				}
			}
			if line := fmt.Sprintf("  %s: %s", solver.Name, commandLine(append(words, solver.Command...))); !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// describeOutside says what the outside solvers would run. It is empty if there are none.
func describeOutside(studies []*study, options *Options) string {
	lines := outsideCommands(studies)
	if len(lines) == 0 {
		return ""
	}
	return fmt.Sprintf("outside solvers run on this machine, with your rights and not in their images, from %s:\n%s",
		text.Printable(options.SolverFolder), strings.Join(lines, "\n"))
}

// setUpOutside gives each solve by an outside solver its folder and its licence.
func (s *study) setUpOutside() error {
	licenses := map[[2]string]string{}
	for _, j := range s.jobs {
		solver := j.Solve.Solver()
		if solver == nil {
			continue
		}
		if j.outside = (&outside.Setup{Dir: s.options.SolverFolder}); solver.SecretRef == nil {
			continue
		}
		id := [2]string{j.input.namespace, solver.SecretRef.Name}
		if licenses[id] == "" {
			var err error
			if licenses[id], err = s.license(id[0], id[1]); err != nil {
				return fmt.Errorf("the licence of %s: %w", solver.Name, err)
			}
		}
		j.outside.License = licenses[id]
	}
	return nil
}

// license returns the file that stands for a Secret: a copy from the manifest, or else the user's own.
func (s *study) license(namespace, name string) (string, error) {
	if secret := access.Secret(s.manifest, namespace, name); secret != nil {
		data, found := access.Value(secret, outside.LicenseKey)
		if !found {
			return "", fmt.Errorf("the Secret %q has no key %q", name, outside.LicenseKey)
		}
		path, err := writeScratch(s.scratch, data)
		if err != nil {
			return "", err
		}
		return filepath.Abs(path)
	}
	path := os.Getenv(outside.LicenseVariable)
	if path == "" {
		return "", fmt.Errorf("the Secret %q is not in the manifest: add it, or set %s to the licence's file", name, outside.LicenseVariable)
	}
	if _, err := os.Stat(path); err != nil {
		return "", fmt.Errorf("%s: %w", outside.LicenseVariable, err)
	}
	return filepath.Abs(path)
}
