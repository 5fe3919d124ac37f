package solverpod

import (
	"cmp"
	"context"
	"os"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/instance"
	"nestsolve.dev/nestsolve/internal/batch"
)

// fileCache keeps a fetched file until the last solve of the batch that names it has ended. It keeps it
// on disk, so that it takes none of a solve's memory. A file that it cannot keep is fetched again.
type fileCache struct {
	folder string
	// lastUse is the position of the last solve that names a uri, and current that of the running solve.
	lastUse map[string]int
	current int
	copies  map[string]fileCopy
}

// fileCopy has the name under which a file was fetched, which decides its format, and the path of its bytes.
type fileCopy struct{ name, path string }

func newFileCache(spec *batch.Spec, solves []batch.Solve) *fileCache {
	c := &fileCache{lastUse: map[string]int{}, copies: map[string]fileCopy{}}
	if spec == nil || spec.Scratch == "" {
		return c
	}
	c.folder = spec.Scratch
	for k := range solves {
		for _, source := range solves[k].Instance.Sources() {
			if source.URI != "" {
				c.lastUse[source.URI] = k
			}
		}
	}
	return c
}

// fetch returns a file from its copy, or else from the fetcher.
func (c *fileCache) fetch(ctx context.Context, source v1.Source, from fetcher) (*instance.Source, error) {
	if kept, found := c.copies[source.URI]; found {
		if file, err := readLocal(ctx, kept.path); err == nil {
			file.Name = kept.name
			return file, nil
		}
		c.remove(source.URI)
	}
	file, err := from.fetch(ctx, source)
	if err == nil && c.lastUse[source.URI] > c.current {
		c.keep(source.URI, file)
	}
	return file, err
}

func (c *fileCache) keep(uri string, file *instance.Source) {
	out, err := os.CreateTemp(c.folder, "")
	if err != nil {
		return
	}
	c.copies[uri] = fileCopy{file.Name, out.Name()}
	if _, err := out.Write(file.Data); cmp.Or(err, out.Close()) != nil {
		c.remove(uri)
	}
}

// release removes the copies that no solve needs from the given position on.
func (c *fileCache) release(position int) {
	c.current = position
	for uri := range c.copies {
		if c.lastUse[uri] < position {
			c.remove(uri)
		}
	}
}

func (c *fileCache) remove(uri string) {
	_ = os.Remove(c.copies[uri].path) // The folder goes with the pod.
	delete(c.copies, uri)
}
