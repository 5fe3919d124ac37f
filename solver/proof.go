package solver

// The proof of a result, as the caller sees it. The method records it during the solve, and it is put
// together only when it is written, so that this takes none of the solve's time.

import (
	"context"
	"io"

	"nestsolve.dev/nestsolve/solver/internal/cover/proof"
	"nestsolve.dev/nestsolve/solver/internal/prooflog"
	"nestsolve.dev/nestsolve/solver/internal/tuning"
)

// ErrProofTooLarge is wrapped by the error of [Proof.Write] if the proof was given up, because it would have
// taken more than a quarter of the memory limit, or 1 GiB without one, or because other workers' parts of it
// are lost. The result stands.
var ErrProofTooLarge = proof.ErrTooLarge

// Proof shows a result's Bound, and the bound on each period's own optimum, to a checker that does not
// trust the solver. It holds its memory for as long as it is referred to.
type Proof struct{ proof *proof.Proof }

// Write writes the proof, compressed, as the command nestsolve verify reads it. Every call writes the same
// bytes. If the proof was given up, it writes none.
func (p *Proof) Write(ctx context.Context, w io.Writer) error { return p.proof.Write(ctx, w) }

// newProofLog returns nil unless a proof is asked for.
func newProofLog(limited context.Context, options Options, thresholds tuning.Thresholds) *prooflog.Log {
	if !options.Proof {
		return nil
	}
	return prooflog.New(limited, maxProofBytes(options, thresholds), thresholds.ProofChunk)
}

func maxProofBytes(options Options, thresholds tuning.Thresholds) int64 {
	if options.MemoryLimit > 0 {
		return options.MemoryLimit / proofMemoryDivisor
	}
	return thresholds.ProofBytes
}
