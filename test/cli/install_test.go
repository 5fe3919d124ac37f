package cli

import (
	"path/filepath"
	"runtime"
	"testing"

	"nestsolve.dev/nestsolve/internal/testenv"
)

// wantCampaignRuns runs the quick start with an installed binary, far from any source.
func wantCampaignRuns(t *testing.T, program, manifest string) {
	s := newShell(t)
	s.write("study.yaml", manifest)
	wantText(t, s.run(0, "env", "-i", program, "run", "study.yaml"), "Optimal", " 0 failed")
	wantText(t, s.read("out/report.html"), "<svg", "towns: nested plan")
	s.run(0, "env", "-i", program, "verify", "out")
}

func TestInstallFromAReleaseArchive(t *testing.T) {
	s := newShell(t)
	s.run(0, "make", "-C", testenv.Root(t), "release", "VERSION=v9.8.7", "DIST="+s.dir)
	name := "nestsolve_v9.8.7_" + runtime.GOOS + "_" + runtime.GOARCH
	wantText(t, s.run(0, "shasum", "-c", "SHA256SUMS"), name+".tar.gz: OK")
	wantText(t, s.run(0, "tar", "-xvzf", name+".tar.gz"), name+"/LICENSE", name+"/highs.sh", name+"/examples/paper/published.csv")
	program := filepath.Join(s.dir, name, "nestsolve")
	wantText(t, s.run(0, program, "version"), "nestsolve v9.8.7")
	wantCampaignRuns(t, program, s.read(name+"/examples/quickstart.yaml"))
}

// This installs the last commit, without changes that are not committed.
func TestInstallFromAClone(t *testing.T) {
	s := newShell(t)
	s.env = []string{"GOBIN=" + s.dir}
	s.run(0, "git", "clone", "--quiet", testenv.Root(t), "clone")
	s.run(0, "go", "-C", "clone", "install", "./cmd/nestsolve")
	manifest := s.read("clone/examples/quickstart.yaml")
	s.run(0, "rm", "-rf", "clone")
	wantCampaignRuns(t, filepath.Join(s.dir, "nestsolve"), manifest)
}
