package verify

// This file checks every result of a store, and compares them with each other.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/internal/base/text"
	described "nestsolve.dev/nestsolve/internal/result/describe"
	"nestsolve.dev/nestsolve/internal/result/effort"
	"nestsolve.dev/nestsolve/internal/result/errata"
	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/store"
)

// tally counts the records of a store.
type tally struct {
	// plans counts the results whose plan is valid, and withoutPlan those that have none to check.
	plans, withoutPlan int
	// proofs counts those of both kinds whose proof has passed, and refutations the nogoods of those proofs.
	proofs, refutations int
	// claimed counts those without a proof whose bound is an outside solver's.
	claimed int
	// bad counts the results that mismatch, are damaged, or whose instance cannot be loaded.
	bad int
	// failures counts the records of solves that gave no result.
	failures int
	// entries and claims describe the results that have passed.
	entries []campaign.Entry
	claims  []errata.Claim
}

func (v *Verifier) runOnStore(ctx context.Context, out io.Writer) error {
	t, err := v.checkAll(ctx, out)
	if err != nil {
		return err
	}
	disagreements := campaign.Disagreements(t.entries)
	if t.plans+t.withoutPlan+t.bad+len(disagreements) == 0 {
		return fmt.Errorf("%s holds no results to check", v.Store)
	}
	for _, d := range disagreements {
		fmt.Fprintln(out, "MISMATCH disagreement:", d)
	}
	for _, note := range errata.Review(t.claims) {
		fmt.Fprintln(out, "WARNING", note)
	}
	t.print(out)
	exportErr := v.printExport(out, t.proofs, t.refutations)
	switch {
	case t.bad > 0:
		return fmt.Errorf("results that mismatch or could not be checked: %d", t.bad)
	case len(disagreements) > 0:
		return errors.New("results disagree: a bound exceeds the value of a valid plan")
	}
	return exportErr
}

// checkAll checks every result in the verifier's store, and prints what it finds of each.
func (v *Verifier) checkAll(ctx context.Context, out io.Writer) (*tally, error) {
	keys, err := v.Store.Records(ctx)
	if err != nil {
		return nil, err
	}
	t := &tally{}
	const batch = 128 // It bounds the memory. Keys are sorted, so an instance's results come together.
	for some := range slices.Chunk(keys, batch) {
		records, damaged, err := v.Store.ReadAll(ctx, some)
		if err != nil {
			return nil, err
		}
		for _, err := range damaged {
			t.bad++
			fmt.Fprintln(out, "MISMATCH", err)
		}
		for _, r := range records {
			// A report goes by the status, so any other record is checked as a result, wherever it is.
			if strings.HasPrefix(r.Key, storelayout.Failures) && isFailure(r) {
				t.addFailure(r)
				continue
			}
			outcome, proof, err := v.resultAndProof(ctx, r, "", v.exportFolderOf(r))
			switch {
			case ctx.Err() != nil:
				return nil, ctx.Err()
			case errors.Is(err, errExport):
				return nil, err
			case err != nil:
				outcome.Mismatches = []string{"not checked: " + err.Error()}
			}
			for _, mismatch := range outcome.Mismatches {
				fmt.Fprintf(out, "MISMATCH %s: %s\n", v.Store.Locate(r.Key), mismatch)
			}
			if outcome.Mismatches != nil {
				t.bad++
				continue
			}
			t.add(r, proof)
			fmt.Fprintf(out, "OK %s: %s (%s, %s, %s, value %s)\n",
				text.Printable(r.Key), whatWasChecked(r, proof != nil), r.Facilities, r.Objective,
				effort.Of(r).Label(described.StatusName(r)), describe(restore.OrInfinity(r.Value)))
		}
	}
	return t, nil
}

func whatWasChecked(r *store.Result, proven bool) string {
	switch hasPlan := restore.HasPlan(r); {
	case proven && hasPlan:
		return "plan and bound"
	case proven:
		return "bound; it has no plan"
	case hasPlan:
		return "plan only, since " + whyNoProof(r)
	}
	return "instance only, since it has no plan, and " + whyNoProof(r)
}

// add counts a result that has passed. proof may be nil.
func (t *tally) add(r *store.Result, proof *checkedProof) {
	if restore.HasPlan(r) {
		t.plans++
	} else {
		t.withoutPlan++
	}
	claim := errata.ClaimOf(r)
	if proof != nil {
		t.proofs++
		t.refutations += proof.Nogoods
		claim = claim.Confirmed()
	} else if r.BoundIsClaimed {
		t.claimed++
	}
	t.entries, t.claims = append(t.entries, entryOf(r)), append(t.claims, claim)
}

// addFailure counts a solve without a result. An outside solver's figures are still compared with the others, as in its run.
func (t *tally) addFailure(r *store.Result) {
	if t.failures++; r.Solver != nil {
		t.entries = append(t.entries, entryOf(r))
	}
}

func (t *tally) print(out io.Writer) {
	fmt.Fprintf(out, "Plans whose hash, counts, nesting, radii and value match their instances: %d\n", t.plans)
	if t.withoutPlan > 0 {
		fmt.Fprintf(out, "Results with no plan to check: %d\n", t.withoutPlan)
	}
	if t.failures > 0 {
		fmt.Fprintf(out, "Failed solves, which have no result: %d\n", t.failures)
	}
	fmt.Fprintf(out, "Results whose bound was checked, by its proof: %d\n", t.proofs)
	if unproven := t.plans + t.withoutPlan - t.proofs; unproven > 0 {
		fmt.Fprintf(out, "Results without a proof, whose bound was not checked: %d\n", unproven)
		if t.claimed > 0 {
			fmt.Fprintf(out, "Of those, results whose bound is an outside solver's own claim: %d\n", t.claimed)
		}
		fmt.Fprintln(out, Scope)
	}
}

func entryOf(r *store.Result) campaign.Entry {
	e := campaign.Entry{Summary: r.Summary()}
	e.Solve.Instance.Name, e.Solve.Facilities = r.Instance.Name, v1.Schedule(r.Facilities)
	e.Solve.Objective, e.Solve.Method, e.Solve.Seed = v1.Objective(r.Objective), v1.Method(effort.Of(r).Label(r.Method)), r.Seed
	return e
}
