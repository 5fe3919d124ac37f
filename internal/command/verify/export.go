package verify

// This file exports the refutations of proofs that have passed, for VeriPB.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/internal/proof/veripb"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// errExport is wrapped by every error of the export. Such an error says nothing against the result.
var errExport = errors.New("--export-veripb")

// checkExportFolder refuses a folder with files, before a check that may take long. They would pass for refutations.
func (v *Verifier) checkExportFolder() error {
	if v.VeriPB == "" {
		return nil
	}
	entries, err := os.ReadDir(v.VeriPB)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w: %w", errExport, err)
	case len(entries) > 0:
		return fmt.Errorf("%w: %s is not empty: give a new or empty folder", errExport, v.VeriPB)
	}
	return nil
}

// exportFolderOf returns the folder for one result of a store, which is named after its key.
func (v *Verifier) exportFolderOf(r *store.Result) string {
	if v.VeriPB == "" {
		return ""
	}
	return filepath.Join(v.VeriPB, strings.TrimSuffix(strings.TrimPrefix(r.Key, storelayout.Results), ".json"))
}

func export(ctx context.Context, proof *proofFile, problem pcenter.Problem, folder string) error {
	err := proof.rewind()
	if err == nil {
		_, err = veripb.Export(ctx, proof, problem, folder)
	}
	if err != nil {
		return fmt.Errorf("%w: %s: %w", errExport, proof.location, err)
	}
	return nil
}

// printExport says how to check the refutations of the proofs that have passed, if an export was asked for.
func (v *Verifier) printExport(out io.Writer, proofs, refutations int) error {
	switch {
	case v.VeriPB == "":
	case proofs == 0:
		return fmt.Errorf("%w: there is no proof to export. Solve with --proof, or with proofs: true in the manifest", errExport)
	case refutations == 0:
		fmt.Fprintln(out, "Exported no refutation for VeriPB, since the bounds need none.")
	default:
		folder := v.VeriPB
		if strings.HasPrefix(folder, "-") {
			folder = "./" + folder
		}
		fmt.Fprintf(out, "Exported %s for VeriPB. This checks them, and fails if one is rejected:\n", text.Count(refutations, "refutation"))
		fmt.Fprintf(out, `  find '%s' -name '*.opb' -print0 | xargs -0 -n 1 sh -c 'veripb "$0" "${0%%.opb}.pbp"'`+"\n", strings.ReplaceAll(folder, "'", `'\''`))
	}
	return nil
}
