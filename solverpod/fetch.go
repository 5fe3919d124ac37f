package solverpod

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/base/shpzip"
	"nestsolve.dev/nestsolve/internal/base/storelayout"
	"nestsolve.dev/nestsolve/internal/base/wholefile"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/store"
)

// Fetch reads the files that an instance names, and checks those that have a SHA-256.
func (p Place) Fetch(ctx context.Context, in v1.Instance) (instance.Spec, error) {
	return fetchAll(ctx, in, fetcher{Place: p, limit: instance.MaxFileBytes}.fetch)
}

// fetchAll returns what to load for an instance, with the bytes that fetch gives for its files.
func fetchAll(ctx context.Context, in v1.Instance, fetch func(context.Context, v1.Source) (*instance.Source, error)) (instance.Spec, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, fetchTimeout, fmt.Errorf("not done after %v", fetchTimeout))
	defer cancel()
	spec := instance.Spec{Name: in.Name, Options: instance.Options{Existing: in.Existing, Weight: in.Weight, SkipUnreachable: in.SkipUnreachable}}
	spec.MoreSites, spec.ExistingSites = make([]*instance.Source, len(in.MoreSites)), make([]*instance.Source, len(in.ExistingSites))
	if len(in.Columns) > 0 {
		spec.Columns = map[string]string{}
		for role, column := range in.Columns {
			spec.Columns[role] = string(column)
		}
	}
	if g := in.Generate; g != nil {
		spec.Generate = &instance.Generator{Points: int(g.Points), Clusters: int(g.Clusters), Seed: g.Seed}
	}
	for _, f := range filesOf(&in, &spec) {
		file, err := fetch(ctx, *f.source)
		if err != nil {
			return instance.Spec{}, err
		}
		if file.Name == "" {
			file.Name = "the inline " + f.role + " of " + in.Name
		}
		if err := shpzip.CheckSHA256(file.Name, file.Data, f.source.SHA256); err != nil {
			return instance.Spec{}, badInput(err)
		}
		*f.content = file
	}
	return spec, nil
}

// file pairs one source of an instance with the place of its bytes in a Spec.
type file struct {
	// field names it in a manifest, and role in a message.
	field, role string
	source      *v1.Source
	content     **instance.Source
}

func filesOf(in *v1.Instance, spec *instance.Spec) []file {
	var files []file
	if in.Source != (v1.Source{}) {
		files = append(files, file{"instance", "text", &in.Source, &spec.File})
	}
	add := func(field, role string, table *v1.Table, content **instance.Source) {
		if table != nil {
			files = append(files, file{field, role, &table.Source, content})
		}
	}
	add("demand", "demand", in.Demand, &spec.Demand)
	add("sites", "sites", in.Sites, &spec.Sites)
	add("matrix", "matrix", in.Matrix, &spec.Matrix)
	for k := range in.MoreSites {
		add("moreSites", "further sites", &in.MoreSites[k], &spec.MoreSites[k])
	}
	for k := range in.ExistingSites {
		add("existingSites", "existing sites", &in.ExistingSites[k], &spec.ExistingSites[k])
	}
	return files
}

// fetcher reads single files.
type fetcher struct {
	Place
	// limit is the most bytes of a download.
	limit int64
	// results is the store that takes the results, if it is open already.
	results *store.Store
}

// fetch reads a file, and with a Shapefile's .shp the files beside it.
func (f fetcher) fetch(ctx context.Context, source v1.Source) (*instance.Source, error) {
	file, err := f.fetchOne(ctx, source)
	if err != nil {
		return nil, err
	}
	name, query := source.URI, ""
	if at := strings.IndexAny(name, "?#"); at >= 0 && isHTTP(name) {
		name, query = name[:at], name[at:]
	}
	file.Data, err = shpzip.Gather(ctx, withoutSecrets(name), file.Data, instance.MaxFileBytes, func(extension string) ([]byte, error) {
		part, err := f.fetchOne(ctx, v1.Source{URI: shpzip.Beside(name, extension) + query})
		if err != nil {
			return nil, err
		}
		return part.Data, nil
	})
	if errors.Is(err, wholefile.ErrTooLarge) {
		err = badInput(err)
	}
	return file, err
}

func isHTTP(uri string) bool {
	return strings.HasPrefix(uri, "http://") || strings.HasPrefix(uri, "https://")
}

func (f fetcher) fetchOne(ctx context.Context, source v1.Source) (*instance.Source, error) {
	uri := source.URI
	if local, ok := f.Files[SourceID(source)]; ok {
		file, err := readLocal(ctx, local)
		if err == nil {
			file.Name = withoutSecrets(SourceID(source))
		} else if ref := source.ConfigMapRef; ref != nil && errors.Is(err, fs.ErrNotExist) {
			err = exitError{fmt.Errorf("the key %s of the ConfigMap %s is not mounted", ref.Key, ref.Name), ExitRetry, batch.ReasonConfigMapMissing}
		}
		return file, err
	}
	switch {
	case source.Inline != "":
		return &instance.Source{Data: []byte(source.Inline)}, nil
	case source.ConfigMapRef != nil:
		return nil, badInput(fmt.Errorf("the key %s of the ConfigMap %s is not available", source.ConfigMapRef.Key, source.ConfigMapRef.Name))
	case isHTTP(uri):
		return f.download(ctx, uri)
	case strings.HasPrefix(uri, "s3://"):
		bucket, key, _ := strings.Cut(strings.TrimPrefix(uri, "s3://"), "/")
		from, err := f.open("s3://" + bucket)
		if err != nil {
			return nil, badInput(err)
		}
		return f.get(ctx, from, key, badDownload)
	case f.Instances == "", strings.HasPrefix(f.Instances, "s3://"):
		return f.fetchRelative(ctx, uri)
	}
	return readLocal(ctx, LocalPath(f.Instances, uri))
}

// LocalPath returns the file that a uri without a scheme names in a local run.
func LocalPath(instances, uri string) string {
	if filepath.IsAbs(uri) {
		return uri
	}
	return filepath.Join(instances, filepath.FromSlash(uri))
}

func readLocal(ctx context.Context, path string) (*instance.Source, error) {
	data, err := wholefile.Read(ctx, path, instance.MaxFileBytes)
	if err != nil {
		return nil, badInput(err)
	}
	return &instance.Source{Name: path, Data: data}, nil
}

// InstanceKey returns the key in a store of the file that a relative uri names on a cluster.
// It reports false for a uri that leads out of the folder of instances.
func InstanceKey(uri string) (string, bool) {
	clean := path.Clean(uri)
	return storelayout.Instances + clean, clean != "." && fs.ValidPath(clean) && !strings.Contains(clean, `\`)
}

func (f fetcher) fetchRelative(ctx context.Context, uri string) (*instance.Source, error) {
	key, inside := InstanceKey(uri)
	if !inside {
		return nil, badInput(fmt.Errorf("the uri %q is not a path inside the storage's folder of instances: "+
			"use a relative path with forward slashes and no .., or let nestsolve submit upload the file", uri))
	}
	if f.Instances != "" {
		from, err := f.open(f.Instances)
		if err != nil {
			return nil, badInput(err)
		}
		return f.get(ctx, from, strings.TrimPrefix(key, storelayout.Instances), badDownload)
	}
	if f.results != nil {
		return f.get(ctx, f.results, key, storageUnavailable)
	}
	from, err := f.Open()
	if err != nil {
		return nil, storageUnavailable(err)
	}
	return f.get(ctx, from, key, storageUnavailable)
}

// get reads an object. A missing or oversized object, or an invalid key, is bad input; otherwise
// classifies every other error.
func (f fetcher) get(ctx context.Context, from *store.Store, key string, otherwise func(error) error) (*instance.Source, error) {
	data, err := from.Get(ctx, key, f.limit)
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrInvalid), errors.Is(err, store.ErrTooLarge):
		return nil, badInput(err)
	case err != nil:
		return nil, otherwise(err)
	}
	return &instance.Source{Name: from.Locate(key), Data: data}, nil
}
