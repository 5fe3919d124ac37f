package docs

import (
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

// untracked lists the top-level folders that git, builds and runs write.
var untracked = []string{".git", "bin", "dist", "out", "instances"}

// repositoryPaths returns the path of every file and folder of the checkout, from its root.
func repositoryPaths(t *testing.T) (paths []string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(testenv.Root(t)), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains(untracked, name) {
			return fs.SkipDir
		}
		paths = append(paths, name)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func TestRelativeLinksResolve(t *testing.T) {
	paths, checked := repositoryPaths(t), 0
	for _, page := range paths {
		if path.Ext(page) != ".md" || strings.Contains(page, "/testdata/") {
			continue
		}
		for _, destination := range links(read(t, page)) {
			address, err := url.Parse(destination)
			if err != nil {
				t.Errorf("%s: %v", page, err)
				continue
			}
			if address.IsAbs() {
				continue
			}
			checked++
			file := page
			if address.Path != "" {
				file = path.Join(path.Dir(page), address.Path)
			}
			switch {
			case !slices.Contains(paths, file):
				t.Errorf("%s links to %s, which does not exist", page, destination)
			case address.Fragment != "" && !slices.Contains(anchors(read(t, file)), address.Fragment):
				t.Errorf("%s links to %s, but %s has no such heading", page, destination, file)
			}
		}
	}
	if checked == 0 {
		t.Error("no relative link was found")
	}
}

var (
	// pathLike matches a relative path or pattern with a slash, or the name of a source file.
	pathLike = regexp.MustCompile(`^(\.?[\w*][\w.*-]*(/[\w.*-]*)+|[\w.*-]+\.(go|md|sh|py))$`)
	// outside lists how the paths begin that are not in the repository: libraries, Kubernetes
	// names, the folders of a store, and those of the benchmark instances.
	outside = []string{
		"ncruces/", "twpayne/", "github.com/", "k8s.io/", "sigs.k8s.io/", "nestsolve.dev/",
		"results/", "checkpoints/", "failures/", "inputs/", "pmed/", "tsplib/", "planning/",
	}
)

// A page may leave out the leading folders of a path, as in setcover/branch.go, and may use *.
func TestPathsInDeveloperPagesExist(t *testing.T) {
	paths := repositoryPaths(t)
	for _, page := range []string{"CONTRIBUTING.md", "docs/architecture.md", "docs/cover.md", "docs/development.md", "docs/proofs.md", "docs/proof-format.md", "docs/veripb.md"} {
		t.Run(page, func(t *testing.T) {
			for _, named := range firstGroups(codeSpan, read(t, page)) {
				named = strings.TrimPrefix(named, "./")
				top, _, _ := strings.Cut(named, "/")
				if !pathLike.MatchString(named) || slices.Contains(untracked, top) ||
					slices.ContainsFunc(outside, func(prefix string) bool { return strings.HasPrefix(named, prefix) }) {
					continue
				}
				pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSuffix(named, "/")), `\*`, `[^/]*`)
				if !slices.ContainsFunc(paths, regexp.MustCompile(`(^|/)`+pattern+`$`).MatchString) {
					t.Errorf("%s does not exist. If it is not meant to be in the repository, add it to the list outside", named)
				}
			}
		})
	}
}
