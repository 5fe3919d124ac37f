package check

import (
	"context"
	"io"

	"nestsolve.dev/nestsolve/pcenter"
)

// ProofWithin is Proof with another limit on its memory.
func ProofWithin(ctx context.Context, proof io.Reader, problem pcenter.Problem, claim Claim, bytes int64) error {
	return (&checker{ctx: ctx, problem: problem, claim: claim, room: bytes}).check(proof)
}
