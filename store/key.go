package store

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/internal/base/version"
	"nestsolve.dev/nestsolve/pcenter"
)

const maxSlug = 48

// ResultKey returns the key of a solve's finished result. name and hash are its instance's.
// The key ends in a hash of both, of every setting that affects the answer, and of the
// release. The rest of the key is only for readability.
func ResultKey(name, hash string, solve v1.Solve) string {
	return storelayout.Results + recordName(name, hash, solve)
}

// CheckpointKey returns the key of the checkpoint that leads to a result.
func CheckpointKey(resultKey string) string {
	return storelayout.Checkpoints + strings.TrimPrefix(resultKey, storelayout.Results)
}

// ProofKey returns the key, beside a result, of a proof with that SHA-256. Two attempts at one solve may write
// different proofs. The key holds the start of the hash, so that neither replaces the other's.
func ProofKey(resultKey, sha256 string) string {
	return fmt.Sprintf("%s_%.16s.proof", strings.TrimSuffix(resultKey, ".json"), sha256)
}

// FailureKey returns the key of the record that a solve failed. It depends on the instance's
// name and uri, and not on its bytes, which may be what is missing.
func FailureKey(name string, solve v1.Solve) string {
	return storelayout.Failures + recordName(name, solve.Instance.URI, solve)
}

// InputKey returns the key of the copy of an instance file with that SHA-256.
func InputKey(sha256 string) string { return storelayout.Inputs + strings.ToLower(sha256) }

// ProblemHash returns the hash that all solves with the same optimum share.
func ProblemHash(instanceHash string, schedule pcenter.Schedule, objective pcenter.Objective) string {
	if instanceHash == "" {
		return ""
	}
	return digest(instanceHash, schedule.String(), string(objective))
}

func recordName(name, identity string, solve v1.Solve) string {
	facilities := strings.ReplaceAll(string(solve.Facilities), " ", "")
	parts := []string{
		name, identity, facilities, string(solve.Objective), string(solve.Method),
		fmt.Sprint(solve.Seed, solve.Limits.Time.Nanoseconds(), solve.Limits.Memory.Value()), version.String(),
	}
	if solve.Proofs {
		parts = append(parts, "proofs")
	}
	if solve.PodsPerSolve > 1 {
		parts = append(parts, fmt.Sprint("podsPerSolve=", solve.PodsPerSolve))
	}
	if solve.ContinueFromLimit {
		parts = append(parts, "continueFromLimit")
	}
	if gap := gapLimit(solve); gap > 0 {
		parts = append(parts, fmt.Sprint("gap=", gap))
	}
	if outside := solve.Solver(); outside != nil {
		definition, _ := json.Marshal(outside) // Strings always encode.
		parts = append(parts, "solver="+string(definition))
	}
	objective, _, _ := strings.Cut(string(solve.Objective), "-")
	return fmt.Sprintf("%s/%s_%s_%s_seed%d_%s.json",
		slug(name), slug(facilities), slug(objective), slug(string(solve.Method)), solve.Seed, digest(parts...))
}

// digest hashes a list of strings to 128 bits. Each is preceded by its length, so that the input is unambiguous.
func digest(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// slug returns a short name that is one safe path element in S3 and on every file system.
func slug(name string) string {
	s := strings.Map(func(c rune) rune {
		if c == '_' || c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' {
			return c
		}
		return '-'
	}, name)
	s = strings.Trim(s[:min(len(s), maxSlug)], "-")
	switch strings.ToLower(strings.TrimRight(s, "0123456789")) {
	case "con", "prn", "aux", "nul", "com", "lpt": // Windows reserves these for devices.
		return s + "_"
	}
	if s == "" {
		return "_"
	}
	return s
}
