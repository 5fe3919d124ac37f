package solverpod

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/store"
)

// maxCopyBytes is the size up to which a store keeps a copy of an instance file.
const maxCopyBytes = 64 << 20

// keepInputs copies an instance's files into the store, so that its results can be checked
// wherever the store is moved, and returns how to load it again.
func (w *worker) keepInputs(ctx context.Context, in v1.Instance, spec instance.Spec) (*v1.Instance, error) {
	source := in.DeepCopy()
	for _, f := range filesOf(source, &spec) {
		content := *f.content
		f.source.SHA256, f.source.URI = content.SHA256(), withoutSecrets(f.source.URI)
		key := store.InputKey(f.source.SHA256)
		if f.source.Inline != "" || len(content.Data) > maxCopyBytes || w.keptInputs[key] {
			continue
		}
		kept, err := w.store.Has(ctx, key)
		if err == nil && !kept {
			err = w.store.Put(ctx, key, content.Data)
		}
		if err != nil {
			return nil, storageUnavailable(err)
		}
		w.keptInputs[key] = true
	}
	return source, nil
}

// Reload loads the instance of a stored result again, and returns it with its hash, which the
// caller should compare with the recorded one.
//
// If instances is given, relative uris are read from that folder or s3:// address. Any other
// file is read from its copy in the store from, which may be nil, or else from where it was
// when it was solved.
func Reload(ctx context.Context, recorded store.Instance, from *store.Store, instances string) (in *pcenter.Instance, hash string, err error) {
	spec, err := Refetch(ctx, recorded, from, instances)
	if err != nil {
		return nil, "", err
	}
	loaded, err := instance.Load(ctx, spec)
	if err != nil {
		return nil, "", err
	}
	return loaded.Instance, spec.Hash(), nil
}

// Refetch reads the files of a stored result's instance as [Reload] does, and does not parse them.
func Refetch(ctx context.Context, recorded store.Instance, from *store.Store, instances string) (instance.Spec, error) {
	if recorded.Source == nil {
		return instance.Spec{}, errors.New("the result does not say where its instance came from")
	}
	origin := fetcher{Place: Place{Instances: instances}, limit: instance.MaxFileBytes}
	if instances == "" {
		if origin.Instances = recorded.Base; recorded.Base == "" {
			origin.Instances = "."
		}
	}
	source := *recorded.Source
	source.Name = recorded.Name
	spec, err := fetchAll(ctx, source, func(ctx context.Context, file v1.Source) (*instance.Source, error) {
		redirected := instances != "" && file.URI != "" && !strings.Contains(file.URI, "://")
		if from != nil && file.SHA256 != "" && !redirected {
			key := store.InputKey(file.SHA256)
			if data, err := from.Get(ctx, key, instance.MaxFileBytes); !errors.Is(err, fs.ErrNotExist) {
				return &instance.Source{Name: from.Locate(key), Data: data}, err
			}
		}
		return origin.fetch(ctx, file)
	})
	if err != nil {
		return spec, fmt.Errorf("loading %s: %w", recorded.Name, err)
	}
	return spec, nil
}
