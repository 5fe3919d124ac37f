package campaign

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestExpandBraces(t *testing.T) {
	for text, want := range map[string][]string{
		"plain,name.txt":    {"plain,name.txt"},
		"p{1..3}.txt":       {"p1.txt", "p2.txt", "p3.txt"},
		"{3..1}":            {"3", "2", "1"},
		"{08..10}":          {"08", "09", "10"},
		"{0..10..4}":        {"0", "4", "8"},
		"{a, b}/{1..2}":     {"a/1", "a/2", "b/1", "b/2"},
		"{kro{A,B},eil}.x":  {"kroA.x", "kroB.x", "eil.x"},
		"a{,.gz}":           {"a", "a.gz"},
		"{single}{}":        {"{single}{}"},
		`\{1..2\}{a\,b,\\}`: {"{1..2}a,b", `{1..2}\`},
		`dir\file`:          {`dir\file`},
	} {
		got, err := ExpandBraces(text)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v (-want +got):\n%s", text, err, diff)
		}
	}
}

func TestExpandBracesRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"a{1..3":                       "never closed",
		"a}":                           "closes no",
		"{1..5..0}":                    "cannot be 0",
		"{1..99999999999999999999}":    "too large",
		"{1..20001}":                   "more than 20000",
		strings.Repeat("{1..99}", 200): "more than 20000",
	} {
		if _, err := ExpandBraces(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzExpandBraces(f *testing.F) {
	for _, seed := range []string{"p{1..40}.txt", "{a,{b,c}}{07..1..2}", `\{{x}\,`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 2048 {
			t.Skip("longer than the schema allows")
		}
		names, err := ExpandBraces(text)
		if err != nil {
			return
		}
		if p, _ := parsePattern(text); p.count() != float64(len(names)) {
			t.Errorf("counted %v and made %d", p.count(), len(names))
		}
	})
}
