package verify

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/base/version"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// Verifier finds the instances of results, and checks the results against them.
type Verifier struct {
	// Store may hold copies of the instances' files. It may be nil.
	Store *store.Store
	// Instances, if set, is the folder or s3:// address from which relative uris are read.
	Instances string
	// File, Demand, Matrix, Sites and Existing are local files to read in place of those that a
	// result names. File may also replace a table, if the instance has only one.
	File, Demand, Matrix string
	Sites, Existing      []string
	// Columns adds to the choices with which the files were read. It resolves a file that this release
	// refuses as ambiguous, and that the release which solved it accepted.
	Columns map[string]string
	// Proof is a local file to check in place of the proof that a single result names.
	Proof string
	// RequireProof makes a result without a proof a mismatch.
	RequireProof bool
	// VeriPB, if set, is the folder to which the refutations of each proof that passes are exported.
	VeriPB string

	// loaded holds the last few instances, by their descriptions.
	loaded map[string]loaded
}

type loaded struct {
	*instance.Loaded
	// hash is empty if the files could not be fetched.
	hash string
	err  error
}

// Outcome is what the check of one result found.
type Outcome struct {
	// Instance is nil if this release refuses the files.
	Instance   *pcenter.Instance
	Mismatches []string
	// Misread says that the files are unchanged, and that the release which solved them read them
	// in another way. The first mismatch says so.
	Misread bool
	// planPassed says that any mismatch is in the proof.
	planPassed bool
}

// Result checks a result, but not its proof. An error means that its instance could not be loaded.
func (v *Verifier) Result(ctx context.Context, r *store.Result) (Outcome, error) {
	recorded, err := v.redirect(r.Instance)
	if err != nil {
		return Outcome{}, err
	}
	description, err := json.Marshal(recorded)
	if err != nil {
		return Outcome{}, err
	}
	l, known := v.loaded[string(description)]
	if !known {
		if v.loaded == nil || len(v.loaded) >= 4 {
			v.loaded = map[string]loaded{}
		}
		l = v.load(ctx, recorded)
		v.loaded[string(description)] = l
	}
	release := r.Versions["nestsolve"]
	unchanged := l.hash != "" && l.hash == r.Instance.Hash && release != "" && release != version.String() && ctx.Err() == nil
	if l.err != nil && unchanged && len(v.Columns) == 0 {
		return Outcome{Misread: true, Mismatches: []string{fmt.Sprintf("reading: the files are unchanged, but %s accepted them although they are ambiguous, and may have "+
			"misread them. This release says: %v. Resolve that with --columns, to check the result or to solve it again", release, l.err)}}, nil
	}
	if l.err != nil {
		return Outcome{}, l.err
	}
	o := Outcome{Instance: l.Instance, Mismatches: Check(r, l.Instance, l.hash)}
	if o.Misread = unchanged && o.Mismatches != nil && len(l.Notes) > 0; o.Misread {
		o.Mismatches = slices.Insert(o.Mismatches, 0, fmt.Sprintf("reading: the files are unchanged, so unless the result was edited, %s misread them. "+
			"Solve it again. This release reads them as follows: %s", release, strings.Join(l.Notes, ". ")))
	}
	return o, nil
}

func (v *Verifier) load(ctx context.Context, recorded store.Instance) (l loaded) {
	spec, err := solverpod.Refetch(ctx, recorded, v.Store, v.Instances)
	if err != nil {
		return loaded{err: err}
	}
	if l.hash = spec.Hash(); spec.Columns == nil {
		spec.Columns = map[string]string{}
	}
	maps.Copy(spec.Columns, v.Columns)
	l.Loaded, l.err = instance.Load(ctx, spec)
	return l
}

// redirect puts the verifier's own files in place of the recorded ones.
func (v *Verifier) redirect(recorded store.Instance) (store.Instance, error) {
	if v.File+v.Demand+v.Matrix == "" && len(v.Sites)+len(v.Existing) == 0 {
		return recorded, nil
	}
	source := &v1.Instance{}
	if recorded.Source != nil {
		source = recorded.Source.DeepCopy()
	}
	var errs []error
	local := func(path string) v1.Source {
		absolute, err := filepath.Abs(path)
		errs = append(errs, err)
		return v1.Source{URI: absolute}
	}
	switch files := source.Sources(); {
	case v.File == "":
	case len(files) > 1:
		return recorded, errors.New("the instance is made of several tables: name them with --demand, --sites and --matrix")
	case len(files) == 1:
		*files[0] = local(v.File)
	default:
		source.Generate, source.Source = nil, local(v.File)
	}
	for table, path := range map[**v1.Table]string{&source.Demand: v.Demand, &source.Sites: cmp.Or(v.Sites...), &source.Matrix: v.Matrix} {
		if path != "" {
			source.Generate, source.Source, *table = nil, v1.Source{}, &v1.Table{Source: local(path)}
		}
	}
	tables := func(paths []string) (list []v1.Table) {
		for _, path := range paths {
			list = append(list, v1.Table{Source: local(path)})
		}
		return list
	}
	if len(v.Sites) > 0 {
		source.MoreSites = tables(v.Sites[1:])
	}
	if len(v.Existing) > 0 {
		source.ExistingSites = tables(v.Existing)
	}
	recorded.Source = source
	return recorded, errors.Join(errs...)
}
