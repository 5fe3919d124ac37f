package campaign

import (
	"strings"
	"testing"
)

func TestParseStorage(t *testing.T) {
	if s, err := ParseStorage(`{"endpoint": "https://s3.example.org", "bucket": "solves", "secretRef": {"name": "s3"}}`); err != nil || s.SecretRef.Name != "s3" {
		t.Errorf("%+v, %v", s, err)
	}
	for text, want := range map[string]string{
		`{"buckit": "solves"}`:                   `buckit: unknown field; did you mean "bucket"?`,
		`{"endpoint": "https://s3.example.org"}`: "an endpoint needs a bucket",
		`bucket=solves`:                          "must be JSON",
	} {
		if _, err := ParseStorage(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
