package local

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"k8s.io/utils/clock"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/internal/execution/access"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/internal/result/measure"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// study is the solves of a manifest that share a store, and so a report.
type study struct {
	manifest *campaign.Manifest
	options  *Options
	// names are those of its Campaigns and NestedSolves.
	names       []string
	namespace   string
	jobs        []*job
	parallelism int
	place       solverpod.Place

	// open sets these.
	store   *store.Store
	scratch string
}

// job is one solve.
type job struct {
	campaign.Entry
	input   *input
	retries *int32
	// outside is nil for a built-in method.
	outside *outside.Setup
	// scale is the unit and precision in which the value is shown, once the job has a result.
	scale measure.Scale
}

// plan expands a manifest, and fills in the defaults of options. It touches no store.
func plan(manifest *campaign.Manifest, options *Options) ([]*study, error) {
	if err := options.fillDefaults(); err != nil {
		return nil, err
	}
	p := planner{manifest: manifest, options: options, inputs: map[string]*input{}, seen: map[string]bool{}, watched: map[string][]outside.Watched{}}
	for _, c := range manifest.Campaigns {
		cells, err := campaign.Expand(c)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.Name, err)
		}
		s := p.add(c.Name, c.Namespace, c.Spec.Execution, cells)
		if options.Parallelism == 0 && c.Spec.Parallelism > 0 {
			s.parallelism = min(s.parallelism, int(c.Spec.Parallelism))
		}
	}
	for _, solve := range manifest.Solves {
		cell, err := campaign.Single(solve)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", solve.Name, err)
		}
		p.add(solve.Name, solve.Namespace, solve.Spec.Execution, []campaign.Cell{cell})
	}
	return p.studies, nil
}

func (o *Options) fillDefaults() (err error) {
	o.Output, o.Progress = cmp.Or(o.Output, io.Discard), cmp.Or(o.Progress, io.Discard)
	if o.clock == nil {
		o.clock = clock.RealClock{}
	}
	if o.Parallelism < 0 {
		return fmt.Errorf("the parallelism is %d, and must not be negative", o.Parallelism)
	}
	if o.Executable == "" {
		if o.Executable, err = os.Executable(); err != nil {
			return err
		}
	}
	if o.SolverFolder, err = filepath.Abs(o.SolverFolder); err != nil {
		return err
	}
	if strings.HasPrefix(o.Instances, "s3://") {
		return nil
	}
	if o.Instances, err = filepath.Abs(o.Instances); err != nil {
		return err
	}
	if info, err := os.Stat(o.Instances); err != nil || !info.IsDir() {
		return fmt.Errorf("the folder of instances, %s, does not exist or is not a folder", o.Instances)
	}
	return nil
}

// planner groups solves into studies.
type planner struct {
	manifest *campaign.Manifest
	options  *Options
	studies  []*study
	inputs   map[string]*input
	seen     map[string]bool
	// watched holds the files of each outside solver's command.
	watched map[string][]outside.Watched
}

func (p *planner) add(name, namespace string, execution v1.Execution, cells []campaign.Cell) *study {
	if execution.Suspend {
		fmt.Fprintf(p.options.Progress, "%s: suspend is for clusters, and is ignored here\n", name)
	}
	place := placeFor(execution.Storage, p.options)
	index := slices.IndexFunc(p.studies, func(s *study) bool { return storeID(s.place) == storeID(place) })
	if index < 0 {
		index = len(p.studies)
		p.studies = append(p.studies, &study{
			manifest: p.manifest, options: p.options, namespace: namespace, place: place,
			parallelism: cmp.Or(p.options.Parallelism, min(runtime.NumCPU(), runtime.GOMAXPROCS(0))),
		})
	}
	s := p.studies[index]
	s.names = append(s.names, name)
	for _, cell := range cells {
		setup := p.watch(&cell.Solve)
		solve := cell.Solve
		source, _ := json.Marshal(solve.Instance) // Strings and integers always encode.
		id := fmt.Sprintf("%d %s %s", index, namespace, source)
		if p.inputs[id] == nil {
			p.inputs[id] = &input{instance: solve.Instance, namespace: namespace}
		}
		if key := store.ResultKey(solve.Instance.Name, id, solve); !p.seen[key] {
			p.seen[key] = true
			s.jobs = append(s.jobs, &job{Entry: campaign.Entry{Cell: cell}, input: p.inputs[id], retries: execution.Retries, outside: setup})
		}
	}
	return s
}

// placeFor decides where the results go. With Out given, the environment's endpoint comes
// before the manifest's, which may be an address that only a cluster can reach.
func placeFor(storage *v1.Storage, options *Options) solverpod.Place {
	place := solverpod.Place{Out: options.Out, Instances: options.Instances, Storage: storage}
	switch {
	case options.Out != "" && store.S3FromEnvironment().Endpoint != "":
		place.Storage = nil
	case options.Out != "":
	case storage != nil && storage.Bucket != "":
		place.Out = "s3://" + storage.Bucket + "/" + storage.Prefix
	default:
		place.Out = DefaultOut
	}
	return place
}

func storeID(place solverpod.Place) string {
	if place.Storage != nil && strings.HasPrefix(place.Out, "s3://") {
		return place.Storage.Endpoint + " " + strings.TrimRight(place.Out, "/")
	}
	return place.Out
}

// open opens the study's store and checks that it can be written.
func (s *study) open(ctx context.Context, scratch string) (err error) {
	s.scratch = scratch
	if err := s.setUpOutside(); err != nil {
		return err
	}
	if storage := s.place.Storage; storage != nil {
		given := access.FromManifest(s.manifest, s.namespace, storage)
		s.place.Keys = given.Keys
		if given.CA != nil {
			if s.place.CAFile, err = writeScratch(scratch, given.CA); err != nil {
				return err
			}
		}
	}
	if s.store, err = s.place.Open(); err == nil {
		err = s.store.Check(ctx)
	}
	if err != nil && s.options.Out == "" && s.place.Out != DefaultOut {
		return fmt.Errorf("%w\nThis is the manifest's storage. To keep the results in a folder, give --out DIR", err)
	}
	return err
}

func writeScratch(scratch string, data []byte) (string, error) {
	file, err := os.CreateTemp(scratch, "")
	if err != nil {
		return "", err
	}
	_, err = file.Write(data)
	return file.Name(), cmp.Or(err, file.Close())
}
