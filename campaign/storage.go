package campaign

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// ParseStorage reads the JSON form of a spec.storage, and checks it by the same rules.
func ParseStorage(text string) (v1.Storage, error) {
	if !json.Valid([]byte(text)) {
		return v1.Storage{}, errors.New(`must be JSON, such as {"endpoint": "https://s3.example.org", "bucket": "solves"}`)
	}
	m, err := Parse("", fmt.Appendf(nil, `{"apiVersion": %q, "kind": "NestedSolve", "metadata": {"name": "s"},
		"spec": {"instance": {"uri": "f"}, "facilities": "1", "storage": %s}}`, v1.GroupVersion, text))
	if err != nil {
		first, _, _ := strings.Cut(err.Error(), "\n")
		_, detail, _ := strings.Cut(first, " ")
		return v1.Storage{}, errors.New(strings.TrimLeft(strings.TrimPrefix(detail, "spec.storage"), ".: "))
	}
	if storage := m.Solves[0].Spec.Storage; storage != nil {
		return *storage, nil
	}
	return v1.Storage{}, nil
}
