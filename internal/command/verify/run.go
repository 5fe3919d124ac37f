package verify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/command/usage"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/internal/result/errata"
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/store"
)

// Scope is the sentence that says what the check of a result without a proof does not show.
const Scope = "Without a proof, only the plan is checked and not the bound: nothing shows that no better plan exists."

// Run checks the result or the store at a path or s3:// address, and prints what it finds. It sets
// v.Store. It returns an error on any mismatch, and if an instance cannot be loaded.
func (v *Verifier) Run(ctx context.Context, location string, out io.Writer) (err error) {
	if err := v.checkExportFolder(); err != nil {
		return err
	}
	single := strings.HasSuffix(location, ".json")
	if !strings.Contains(location, "://") {
		info, err := os.Stat(location)
		if err != nil {
			return err
		}
		single = !info.IsDir()
	}
	if single {
		return v.runOnResult(ctx, location, out)
	}
	if v.Proof != "" {
		return usage.Errorf("--proof is for a single result. Each result of a store names its own proof")
	}
	if v.Store, err = store.Open(location); err != nil {
		return err
	}
	return v.runOnStore(ctx, out)
}

func (v *Verifier) runOnResult(ctx context.Context, location string, out io.Writer) error {
	result, from, err := Read(ctx, location)
	if err != nil {
		return err
	}
	if isFailure(result) {
		return fmt.Errorf("%s is the record of a failure, which has no plan to check", location)
	}
	v.Store = from
	outcome, proof, err := v.resultAndProof(ctx, result, location, v.VeriPB)
	if errors.Is(err, errExport) {
		return err
	} else if err != nil {
		return fmt.Errorf("%s was not checked: %w\nIf the instance has moved, give --instance, or --demand, --sites and --matrix", location, err)
	}
	for _, mismatch := range outcome.Mismatches {
		fmt.Fprintln(out, "MISMATCH", mismatch)
	}
	switch {
	case outcome.Mismatches != nil && outcome.planPassed:
		return fmt.Errorf("%s matches its instance, but its bound is not proven", location)
	case outcome.Mismatches != nil:
		return fmt.Errorf("%s does not match its instance", location)
	case restore.HasPlan(result) && result.Value != nil:
		fmt.Fprintf(out, "OK: the hash, counts, nesting, radii and value (%.12g) match the instance %q.\n", *result.Value, result.Instance.Name)
	case restore.HasPlan(result):
		fmt.Fprintf(out, "OK: the hash, counts, nesting and radii match the instance %q.\n", result.Instance.Name)
	default:
		fmt.Fprintf(out, "OK: the hash matches the instance %q. The result is %s, and has no plan to check.\n", result.Instance.Name, result.Status)
	}
	if spent := effort.Describe(result); spent != "" {
		fmt.Fprintln(out, "As recorded, and not checked:", spent)
	}
	if proof == nil {
		WarnOfErrata(out, result)
		fmt.Fprintf(out, "The bound was not checked, since %s.\n%s\n", whyNoProof(result), Scope)
		return v.printExport(out, 0, 0)
	}
	fmt.Fprintf(out, "OK: the bound was checked. The proof shows %s, and each period's own bound.\n", proven(result))
	fmt.Fprintf(out, "Proof: %s, with %s in %s.\n", text.Printable(proof.location), text.Count(proof.Nogoods, "refutation"), text.Count(proof.Steps, "step"))
	return v.printExport(out, 1, proof.Nogoods)
}

func isFailure(r *store.Result) bool { return r.Status == store.Failed || r.Status == store.OOMKilled }

// proven says what the proof of a result shows.
func proven(r *store.Result) string {
	switch {
	case r.Status == store.Optimal:
		return "that the plan is optimal"
	case r.Status == store.Infeasible, r.Bound == nil:
		return "that no plan has a finite value"
	case *r.Bound == 0:
		return "only the bound 0, which says nothing of the plan"
	}
	return fmt.Sprintf("that no plan has a value below %.12g", *r.Bound)
}

// WarnOfErrata prints a warning if a known bug of the release that stored a result may have made its status wrong.
func WarnOfErrata(out io.Writer, result *store.Result) {
	if doubt := errata.ClaimOf(result).Doubt(); doubt != "" {
		fmt.Fprintln(out, "WARNING", doubt)
	}
}
