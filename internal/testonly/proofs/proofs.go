// Package proofs checks the proofs of the solver's results in tests.
package proofs

import (
	"bytes"
	"context"
	"errors"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// ClaimOf returns what a result's proof must show.
func ClaimOf(result *solver.Result) check.Claim {
	claim := check.Claim{Bound: result.Bound}
	for _, period := range result.Periods {
		claim.OwnBounds, claim.OwnRadii = append(claim.OwnBounds, period.Own.Bound), append(claim.OwnRadii, period.Own.Radius)
	}
	return claim
}

// Bytes returns a result's proof.
func Bytes(ctx context.Context, result *solver.Result) ([]byte, error) {
	if result.Proof == nil {
		return nil, errors.New("the result has no proof")
	}
	var proof bytes.Buffer
	err := result.Proof.Write(ctx, &proof)
	return proof.Bytes(), err
}

// Check returns nil if a result has a proof of all its bounds.
func Check(ctx context.Context, problem pcenter.Problem, result *solver.Result) error {
	proof, err := Bytes(ctx, result)
	if err == nil {
		_, err = check.Proof(ctx, bytes.NewReader(proof), problem, ClaimOf(result))
	}
	return err
}
