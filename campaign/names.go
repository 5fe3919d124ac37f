package campaign

import (
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"net/url"
	"path"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/gaplimit"
)

const (
	maxNameLength         = validation.DNS1123LabelMaxLength
	maxInstanceNameLength = 128 // as in the schema
	hashLength            = 12  // 60 bits
)

// InstanceName returns what results and reports call an instance: its own name, or else one
// made from its file, its generator's settings or its text.
func InstanceName(in *v1.Instance) string {
	if in.Name != "" {
		return in.Name
	}
	if g := in.Generate; g != nil {
		if g.Clusters > 0 {
			return fmt.Sprintf("random-%d-c%d-s%d", g.Points, g.Clusters, g.Seed)
		}
		return fmt.Sprintf("random-%d-s%d", g.Points, g.Seed)
	}
	for _, source := range in.Sources() {
		if source.Inline != "" {
			return "inline-" + digest(source.Inline)[:6]
		}
		if name := withoutExtension(path.Base(sourcePath(source))); name != "" && name != "/" {
			return lastRunes(name, maxInstanceNameLength)
		}
	}
	return "instance"
}

// sourcePath leaves out the query of an address, which may hold a signature.
func sourcePath(source *v1.Source) string {
	if source.ConfigMapRef != nil {
		return source.ConfigMapRef.Key
	}
	if strings.HasPrefix(source.URI, "http://") || strings.HasPrefix(source.URI, "https://") {
		if address, err := url.Parse(source.URI); err == nil {
			return strings.ToValidUTF8(address.Path, "_")
		}
	}
	return source.URI
}

func withoutExtension(name string) string {
	if ext := path.Ext(name); strings.EqualFold(ext, ".gz") {
		name = strings.TrimSuffix(name, ext)
	}
	return strings.TrimSuffix(name, path.Ext(name))
}

func lastRunes(text string, n int) string {
	runes := []rune(text)
	return string(runes[max(0, len(runes)-n):])
}

// LabelValue returns the value under which an object's name appears in a label: the name itself
// if it fits, and otherwise its beginning and a hash of the full name.
func LabelValue(name string) string {
	if len(name) <= validation.LabelValueMaxLength {
		return name
	}
	return slug(name, maxNameLength-hashLength-1) + "-" + digest(name)
}

// solveName returns a readable prefix followed by a hash that makes it unique. It must never change: a
// running Campaign finds its NestedSolves by it after an upgrade.
func solveName(campaign, instanceDigest string, s *v1.Solve) string {
	identity := fmt.Sprintf("%s\n%s\n%s\n%s\n%s\n%d\n%d\n%d", campaign, instanceDigest,
		s.Facilities, s.Objective, s.Method, s.Seed, int64(s.Limits.Time.Duration), s.Limits.Memory.Value())
	if s.Proofs {
		identity += "\nproofs"
	}
	if s.PodsPerSolve > 1 {
		identity += fmt.Sprintf("\npodsPerSolve %d", s.PodsPerSolve)
	}
	if s.ContinueFromLimit {
		identity += "\ncontinueFromLimit"
	}
	if gap, _ := gaplimit.Parse(s.Limits.Gap); gap > 0 { // The schema has refused any that cannot be read.
		identity += fmt.Sprint("\ngap ", gap)
	}
	if outside := s.Solver(); outside != nil {
		identity += "\nsolver " + asJSON(outside)
	}
	hash := digest(identity)
	tail := "-" + objectiveAbbreviation(s.Objective) + "-" + strings.ToLower(string(s.Method)) + "-" + hash
	return slug(slug(campaign, 20)+"-"+s.Instance.Name, maxNameLength-len(tail)) + tail
}

func objectiveAbbreviation(objective v1.Objective) string {
	switch objective {
	case v1.SumAbsoluteRegret, "":
		return "sum"
	case v1.MaxRelativeRegret:
		return "rel"
	}
	return "other"
}

var digestEncoding = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567")

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return digestEncoding.EncodeToString(sum[:10])[:hashLength]
}

// slug returns a DNS label of at most limit characters that resembles text.
func slug(text string, limit int) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	if len(words) == 0 {
		return "x"
	}
	joined := strings.Join(words, "-")
	return strings.TrimRight(joined[:min(limit, len(joined))], "-")
}
