package controllers

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/campaign"
)

func readAll(t *testing.T, pattern string) string {
	t.Helper()
	files, err := filepath.Glob(pattern)
	if err != nil || len(files) == 0 {
		t.Fatalf("%s: no file: %v", pattern, err)
	}
	var all strings.Builder
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		all.Write(data)
	}
	return all.String()
}

func TestDocsNameEveryFieldReasonAndMetric(t *testing.T) {
	for _, c := range []struct{ page, sources, pattern string }{
		{"fields.md", "../api/v1/*.go", `json:"(\w+)`},
		{"conditions.md", "../api/v1/conditions.go", `Condition\w+ = "(\w+)"`},
		{"conditions.md", "*.go", `\treason\w+ += "(\w+)"`},
		{"conditions.md", "../solverpod/*.go", `\tReason\w+ += "(\w+)"`},
		{"conditions.md", "../internal/outside/*.go", `\tReason\w+ += "(\w+)"`},
		{"operator.md", "metrics.go", `Name: "(\w+)"`},
	} {
		page := readAll(t, "../docs/"+c.page) + "`items` `status` `metadata` `spec`"
		names := regexp.MustCompile(c.pattern).FindAllStringSubmatch(readAll(t, c.sources), -1)
		if len(names) == 0 {
			t.Errorf("%s: nothing matches %s", c.sources, c.pattern)
		}
		for _, name := range names {
			if !strings.Contains(page, "`"+name[1]+"`") && !strings.Contains(page, "."+name[1]+"`") {
				t.Errorf("%s does not name %s", c.page, name[1])
			}
		}
	}
}

func TestManifestsInTheDocsLoad(t *testing.T) {
	examples := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(readAll(t, "../docs/fields.md"), -1)
	if len(examples) == 0 {
		t.Error("no example")
	}
	for _, example := range examples {
		if _, err := campaign.Parse("fields.md", []byte(example[1])); err != nil {
			t.Error(err)
		}
	}
}
