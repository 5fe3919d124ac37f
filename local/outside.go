package local

// What a local run does about outside solvers, in place of an image, an administrator's list and a Secret.

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/execution/access"
	"nestsolve.dev/nestsolve/internal/outside"
)

// hashVariable is added to a solver's variables, and so to the keys of its results.
const hashVariable = "NESTSOLVE_COMMAND_SHA256"

// watch makes the files that a solver's command names part of its definition, as an image is on a cluster.
// Otherwise an edited script would be given the results of the old one. It returns nil for a built-in method.
func (p *planner) watch(solve *v1.Solve) *outside.Setup {
	if solve.Solver() == nil {
		return nil
	}
	s := *solve.Solver()
	id := fmt.Sprintf("%q %q", s.Command, s.Env)
	files, known := p.watched[id]
	if !known {
		files = outside.Watch(p.options.SolverFolder, s)
		p.watched[id] = files
	}
	hash := sha256.New()
	for _, file := range files {
		fmt.Fprintln(hash, file.SHA256)
	}
	s.Env = append(slices.Clip(s.Env), v1.Variable{Name: hashVariable, Value: hex.EncodeToString(hash.Sum(nil))})
	solve.Solvers = []v1.Solver{s}
	return &outside.Setup{Dir: p.options.SolverFolder, Watched: files}
}

// outsideCommands returns a line for each outside solver, with its variables and its command, and one with its files.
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
			line := fmt.Sprintf("  %s: %s", solver.Name, text.CommandLine(append(words, solver.Command...)))
			separator := "\n    its solves are repeated after a change to "
			for _, file := range j.outside.Watched {
				line, separator = line+separator+text.Printable(file.Path), ", "
			}
			if !slices.Contains(lines, line) {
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
		if j.outside.Scratch = s.scratch; solver.SecretRef == nil {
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
