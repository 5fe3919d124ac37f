package docs

import (
	"bytes"
	"encoding/hex"
	"regexp"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
)

func TestTheExampleProofIsValid(t *testing.T) {
	lines := regexp.MustCompile(`(?m)^[0-9a-f ]+ #`).FindAllString(read(t, "docs/proof-format.md"), -1)
	uncompressed, err := hex.DecodeString(strings.NewReplacer(" ", "", "#", "").Replace(strings.Join(lines, "")))
	must(t, err)
	problem, result := solveRoad(t, "")
	summary, err := check.Proof(t.Context(), bytes.NewReader(proofs.Compress(uncompressed)), problem, proofs.ClaimOf(result))
	if want := (check.Summary{Nogoods: 3, Steps: 3, Boxes: 1}); err != nil || summary != want {
		t.Errorf("got %+v, %v", summary, err)
	}
}
