package report

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/report/internal/table"
	"nestsolve.dev/nestsolve/store"
)

// Options says what a report covers and where it goes. The zero value reports on every record
// of a store, into that store.
type Options struct {
	// Title is the report's heading. Where empty, it is that of the report that this one replaces, or
	// else the last part of the store's name.
	Title string
	// Entries are the solves to report on, failed and unfinished ones too. Where nil, they are
	// all results and failures in the store.
	Entries []campaign.Entry
	// Baseline holds published results to compare with. It may be nil.
	Baseline *Baseline
	// Draw chooses more solves whose history and map are written as SVG. Each is the name of an
	// instance, which may have wildcards, or the file of a result.
	Draw []string
	// Out is the store to write to. Where nil, it is the one that is read.
	Out *store.Store
	// Folder is the folder of that store to write to. Where empty, it is the top.
	Folder string
}

// Write reads results from a store and writes their report: report.html, results.csv,
// summary.json, and the folders tables, plots and maps. It replaces an earlier report. A record
// that cannot be read is not an error: the report lists it as a warning.
func Write(ctx context.Context, s *store.Store, options Options) (*Summary, error) {
	st, err := readStudy(ctx, s, options.Entries)
	if err != nil {
		return nil, err
	}
	drawings, err := st.choose(options.Draw)
	if err != nil {
		return nil, err
	}
	if err := drawAll(ctx, s, drawings); err != nil {
		return nil, err
	}
	out := destination{store: cmp.Or(options.Out, s), folder: options.Folder}
	earlier := out.earlierSummary(ctx)
	c := contents{study: st, drawings: drawings}
	c.summary = st.summary(cmp.Or(options.Title, earlier.Title, path.Base(filepath.ToSlash(s.String()))))
	c.tables = []table.Table{c.summary.methodsTable()}
	if st.hasOutsideSolver() {
		c.tables = append(c.tables, c.summary.plansTable())
	}
	for _, objective := range st.objectives() {
		c.tables = append(c.tables, st.objectiveTable(objective))
	}
	if options.Baseline != nil {
		c.summary.Baseline, c.comparison = st.compare(options.Baseline)
		c.tables = append(c.tables, c.comparison)
	}
	c.methodPlots, c.nestingPlots = st.plots()

	files := c.files()
	c.summary.Files = slices.Sorted(maps.Keys(files))
	files["results.csv"] = st.resultsTable().CSV()
	if files["report.html"], err = c.page().HTML(); err != nil {
		return nil, err
	}
	if err := out.replace(ctx, files, earlier.Files); err != nil {
		return nil, err
	}
	// The summary is written last, so its presence means that all the other files are there.
	encoded, err := json.MarshalIndent(c.summary, "", "  ")
	if err != nil {
		return nil, err
	}
	return c.summary, out.store.Put(ctx, out.key(summaryFile), append(encoded, '\n'))
}

const summaryFile = "summary.json"

// destination is where a report's files go.
type destination struct {
	store  *store.Store
	folder string
}

func (d destination) key(file string) string {
	if d.folder == "" {
		return file
	}
	return strings.TrimSuffix(d.folder, "/") + "/" + file
}

// earlierSummary returns the summary of the report that is there, or an empty one.
func (d destination) earlierSummary(ctx context.Context) Summary {
	const limit = 64 << 20
	var summary Summary
	if data, err := d.store.Get(ctx, d.key(summaryFile), limit); err != nil || json.Unmarshal(data, &summary) != nil {
		return Summary{}
	}
	return summary
}

// ownFile matches the names under which a report writes its tables, plots and maps.
var ownFile = regexp.MustCompile(`^(tables|plots|maps)/[-\w]+\.(csv|md|tex|svg)$`)

// replace writes the files, and deletes those of an earlier report that the new one does not have.
func (d destination) replace(ctx context.Context, files map[string][]byte, earlier []string) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(concurrentRequests)
	for file, data := range files {
		group.Go(func() error { return d.store.Put(ctx, d.key(file), data) })
	}
	for _, file := range earlier {
		if files[file] == nil && ownFile.MatchString(file) {
			// Credentials may allow writing but not deleting. The new report is complete either way.
			group.Go(func() error { _ = d.store.Delete(ctx, d.key(file)); return nil })
		}
	}
	return group.Wait()
}

var unsafeInName = regexp.MustCompile(`[^-\w]+`)

// fileName returns text from a record as a safe part of a file's name.
func fileName(text string) string {
	name := unsafeInName.ReplaceAllString(strings.ReplaceAll(text, "/", "_"), "-")
	return cmp.Or(name[max(0, len(name)-200):], "_")
}
