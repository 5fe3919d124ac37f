package verify

// This file checks the proof of a result whose plans have passed.

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// checkedProof describes a proof that has passed.
type checkedProof struct {
	location string
	check.Summary
}

// resultAndProof is [Verifier.Result] followed by the check of the result's proof. The proof is nil if there
// is none, or a mismatch. file is the result's path if it is outside a store. The refutations go to
// exportTo, unless that is empty.
func (v *Verifier) resultAndProof(ctx context.Context, r *store.Result, file, exportTo string) (Outcome, *checkedProof, error) {
	outcome, err := v.Result(ctx, r)
	if err != nil || outcome.Mismatches != nil {
		return outcome, nil, err
	}
	outcome.planPassed = true
	proof, err := v.checkProof(ctx, r, ProblemOf(r, outcome.Instance), file, exportTo)
	if errors.Is(err, errExport) {
		return outcome, nil, err
	} else if err != nil {
		outcome.Mismatches = []string{"proof: " + text.Printable(err.Error())}
	}
	return outcome, proof, ctx.Err()
}

func (v *Verifier) checkProof(ctx context.Context, r *store.Result, problem pcenter.Problem, file, exportTo string) (*checkedProof, error) {
	var proof *proofFile
	var err error
	switch {
	case v.Proof != "":
		proof, err = openGiven(v.Proof)
	case r.Proof.Written():
		proof, err = v.openNamed(ctx, r, file)
	case v.RequireProof:
		return nil, errors.New("one is required, and " + whyNoProof(r))
	default:
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer proof.close()
	claim, err := claimOf(r, problem)
	if err != nil {
		return nil, err
	}
	summary, err := check.Proof(ctx, proof, problem, claim)
	if err != nil {
		return nil, fmt.Errorf("%s does not prove what the result claims: %w%s", proof.location, err, platformNote(r, problem.Instance))
	}
	if exportTo != "" {
		err = export(ctx, proof, problem, exportTo)
	}
	return &checkedProof{location: proof.location, Summary: summary}, err
}

func whyNoProof(r *store.Result) string {
	switch {
	case r.BoundIsClaimed:
		return "the bound is an outside solver's own claim, with no proof"
	case r.Solver != nil:
		return "an outside solver writes no proof"
	case r.Proof == nil || r.Proof.Message == "":
		return "the result has no proof"
	}
	return text.Printable(r.Proof.Message)
}

// platformNote says why a correct proof may have been rejected here, if there is such a reason.
func platformNote(r *store.Result, in *pcenter.Instance) string {
	here := runtime.GOOS + "/" + runtime.GOARCH
	coordinates, ok := in.Distances.(*pcenter.Coordinates)
	if !ok || r.Machine.Platform == "" || r.Machine.Platform == here {
		return ""
	}
	if metric := coordinates.Metric(); metric != pcenter.GreatCircle && metric != pcenter.TSPLIBGeo {
		return ""
	}
	return fmt.Sprintf(". The result is from %s and this machine is %s. The instance's distances use sines, whose last bit "+
		"differs between processor architectures, so check the proof on %[1]s", r.Machine.Platform, here)
}
