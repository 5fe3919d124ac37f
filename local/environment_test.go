package local_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/local"
	"nestsolve.dev/nestsolve/solverpod"
)

const (
	// exitsVariable names a folder of files that each hold an exit code. While there are any, a
	// child process removes the first and exits with its code.
	exitsVariable = "NESTSOLVE_TEST_EXITS"
	// childrenVariable names a file to which each child process adds its id.
	childrenVariable = "NESTSOLVE_TEST_CHILDREN"
	// exitPanic is the exit code of a Go program that panics.
	exitPanic = 2
	// earlySignal makes the child send itself SIGTERM before it has a handler.
	earlySignal = 143
)

// TestMain lets the test binary be the child process.
func TestMain(m *testing.M) {
	if len(os.Args) < 2 || os.Args[1] != "pod" {
		os.Exit(m.Run())
	}
	if file, err := os.OpenFile(os.Getenv(childrenVariable), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		fmt.Fprintln(file, os.Getpid())
		_ = file.Close()
	}
	if planned, _ := os.ReadDir(os.Getenv(exitsVariable)); len(planned) > 0 {
		file := filepath.Join(os.Getenv(exitsVariable), planned[0].Name())
		text, _ := os.ReadFile(file) // If that fails, so does Atoi.
		code, err := strconv.Atoi(string(text))
		if err := errors.Join(err, os.Remove(file)); err != nil {
			panic(err)
		}
		if code == exitPanic {
			panic("a planned crash")
		}
		if self, err := os.FindProcess(os.Getpid()); code == earlySignal && err == nil && self.Signal(syscall.SIGTERM) == nil {
			time.Sleep(time.Minute)
		}
		os.Exit(code)
	}
	os.Exit(solverpod.Main(context.Background(), os.Stdin, os.Stdout, os.Stderr))
}

// path is a pmed file: five nodes in a row, with p = 1. With p,p+1 the least sum of radii is 10.
const path = "5 4 1\n1 2 1\n2 3 4\n3 4 4\n4 5 1\n"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// testEnvironment is a folder of instances, and the options that put results in its folder out.
type testEnvironment struct {
	*testing.T
	options local.Options
}

func newEnvironment(t *testing.T, files map[string]string) *testEnvironment {
	dir := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	env := &testEnvironment{T: t, options: local.Options{Instances: dir, Out: filepath.Join(dir, "out")}}
	for name, text := range files {
		env.write(name, text)
	}
	return env
}

func (env *testEnvironment) write(name, text string) {
	env.Helper()
	must(env.T, os.WriteFile(filepath.Join(env.options.Instances, name), []byte(text), 0o600))
}

// manifest returns a Campaign whose spec has these fields, followed by other documents.
func (env *testEnvironment) manifest(spec string, documents ...string) *campaign.Manifest {
	env.Helper()
	text := "{apiVersion: nestsolve.dev/v1, kind: Campaign, metadata: {name: study}, spec: {" + spec + "}}"
	manifest, err := campaign.Parse("study.yaml", []byte(strings.Join(append([]string{text}, documents...), "\n---\n")))
	must(env.T, err)
	return manifest
}

type runner func(context.Context, *campaign.Manifest, local.Options) error

// expect calls a runner, and checks for texts in what it printed and returned.
func (env *testEnvironment) expect(ctx context.Context, run runner, manifest *campaign.Manifest, texts ...string) error {
	env.Helper()
	var out bytes.Buffer
	options := env.options
	options.Output, options.Progress = &out, &out
	err := run(ctx, manifest, options)
	fmt.Fprintln(&out, err)
	for _, text := range texts {
		if !strings.Contains(out.String(), text) {
			env.Errorf("%q is not in:\n%s", text, &out)
		}
	}
	return err
}

func (env *testEnvironment) run(manifest *campaign.Manifest, texts ...string) error {
	env.Helper()
	return env.expect(env.Context(), local.Run, manifest, texts...)
}

// rows returns the given columns of results.csv, a row's joined by spaces.
func (env *testEnvironment) rows(columns ...string) []string {
	env.Helper()
	text, err := os.ReadFile(filepath.Join(env.options.Out, "results.csv"))
	must(env.T, err)
	table, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	must(env.T, err)
	index := map[string]int{}
	for k, heading := range table[0] {
		index[heading] = k
	}
	var rows []string
	for _, row := range table[1:] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, row[index[column]])
		}
		rows = append(rows, strings.TrimSpace(strings.Join(cells, " ")))
	}
	return rows
}

func (env *testEnvironment) stored(folder string) []string {
	env.Helper()
	paths, err := filepath.Glob(filepath.Join(env.options.Out, folder, "*", "*.json"))
	must(env.T, err)
	return paths
}
