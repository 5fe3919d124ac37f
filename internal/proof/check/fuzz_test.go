package check_test

import (
	"bytes"
	"math"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/testonly/bruteforce"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// FuzzProof changes the uncompressed bytes of proofs. None may crash the checker, or show a bound that is
// above the one which brute force finds.
func FuzzProof(f *testing.F) {
	const problems = 48
	var all [problems]pcenter.Problem
	var answers [problems]bruteforce.Answer
	for seed := range uint8(problems) {
		all[seed] = bruteforce.Problem(uint64(seed), bruteforce.Size{Customers: 50, Sites: 20, Open: 4, Periods: 3}, pcenter.Objectives()[seed%2])
		answers[seed] = bruteforce.Solve(all[seed])
		f.Add(seed, uncompressedProof(f, all[seed]))
	}
	f.Fuzz(func(t *testing.T, seed uint8, uncompressed []byte) {
		problem, answer := all[seed%problems], answers[seed%problems]
		proof, none := proofs.Compress(uncompressed), make([]float64, len(problem.Schedule))
		mustReject := func(claim check.Claim) {
			if check.ProofWithin(t.Context(), bytes.NewReader(proof), problem, claim, 64<<20) == nil {
				t.Fatalf("the checker accepts %+v, and brute force finds %+v", claim, answer)
			}
		}
		if !math.IsInf(answer.Value, 1) {
			mustReject(check.Claim{Bound: math.Nextafter(answer.Value, math.Inf(1)), OwnBounds: none, OwnRadii: answer.Optima})
		}
		if period := int(seed) % len(none); !math.IsInf(answer.Optima[period], 1) {
			none[period] = math.Nextafter(answer.Optima[period], math.Inf(1))
			mustReject(check.Claim{OwnBounds: none, OwnRadii: answer.Optima})
		}
	})
}

func uncompressedProof(f *testing.F, problem pcenter.Problem) []byte {
	result, err := solver.Solve(f.Context(), problem, solver.Options{Proof: true})
	if err != nil {
		f.Fatal(err)
	}
	proof, err := proofs.Bytes(f.Context(), result)
	if err != nil {
		f.Fatal(err)
	}
	parts, err := proofs.Parse(proof)
	if err != nil {
		f.Fatal(err)
	}
	return parts.Uncompressed()
}
