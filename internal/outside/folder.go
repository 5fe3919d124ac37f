package outside

// The folder that a solver is handed. Its files are written as streams, so they take no memory beside the instance.

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// protocolVersion is that of problem.json and of the lines that a solver prints.
const protocolVersion = 1

const modelFile = "model.mps"

// File is one of an instance's own files.
type File struct {
	// Role is the field of the manifest that names it, and Name its last path element, if it has one.
	Role, Name string
	Data       []byte
}

// fileEntry is a file as problem.json lists it.
type fileEntry struct {
	Role string `json:"role"`
	Path string `json:"path"`
}

// header holds the fields of problem.json but for the lists that are as long as the instance.
type header struct {
	Version    int               `json:"version"`
	Name       string            `json:"name"`
	Objective  pcenter.Objective `json:"objective"`
	Facilities []int             `json:"facilities"`
	Existing   []string          `json:"existing"`
	Seed       int64             `json:"seed"`
	Limits     struct {
		Seconds     float64 `json:"seconds"`
		MemoryBytes int64   `json:"memoryBytes"`
		Gap         float64 `json:"gap"`
	} `json:"limits"`
	Optima       []float64      `json:"optima,omitempty"`
	OptimaProven *bool          `json:"optimaProven,omitempty"`
	Distances    string         `json:"distances,omitempty"`
	Pairs        string         `json:"pairs,omitempty"`
	Metric       pcenter.Metric `json:"metric,omitempty"`
	Model        *modelEntry    `json:"model,omitempty"`
	Files        []fileEntry    `json:"files"`
}

type modelEntry struct {
	Path        string `json:"path"`
	Formulation string `json:"formulation"`
	// Periods gives, for each period of the schedule, the h of its variables y_j_h.
	Periods []int `json:"periods"`
}

var unsafeInName = regexp.MustCompile(`[^-.\w]+`)

// writeFiles gives each file a folder of its own, so that it keeps its name.
func writeFiles(folder string, files []File) ([]fileEntry, error) {
	const maxName = 100
	entries := []fileEntry{}
	for k, f := range files {
		name := unsafeInName.ReplaceAllString(f.Name, "_")
		if name = strings.TrimLeft(name[max(0, len(name)-maxName):], "."); name == "" {
			name = f.Role
		}
		if strings.EqualFold(path.Ext(name), ".shp") && bytes.HasPrefix(f.Data, []byte("PK")) {
			name += ".zip" // The parts of a Shapefile were gathered into an archive.
		}
		entry := fileEntry{Role: f.Role, Path: path.Join("files", fmt.Sprint(k+1), name)}
		file := filepath.Join(folder, entry.Path)
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o755), os.WriteFile(file, f.Data, 0o644)); err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// writeProblem writes the model, the distances and problem.json.
func (p *Prepared) writeProblem(ctx context.Context, files []fileEntry) (err error) {
	problem, options := p.request.Problem, p.request.Options
	in := problem.Instance
	h := header{
		Version: protocolVersion, Name: in.Name, Objective: problem.Objective, Facilities: problem.Schedule,
		Existing: []string{}, Seed: options.Seed, Files: files,
	}
	h.Limits.Seconds, h.Limits.MemoryBytes, h.Limits.Gap = options.TimeLimit.Seconds(), options.MemoryLimit, options.GapLimit
	for _, site := range in.Existing {
		h.Existing = append(h.Existing, in.SiteID(site))
	}
	if bounds, proven := ownBounds(p.own); bounds != nil {
		h.Optima, h.OptimaProven = bounds, &proven
	}
	if h.Model, err = p.writeModel(ctx); err != nil {
		return err
	}
	if h.Distances, h.Pairs, err = writeDistances(ctx, p.folder, in, maxMatrixPairs); err != nil {
		return err
	}
	coordinates, _ := in.Distances.(*pcenter.Coordinates)
	if coordinates != nil {
		h.Metric = coordinates.Metric()
	}
	text, err := json.Marshal(h)
	if err != nil {
		return err
	}
	return writeFile(p.folder, "problem.json", func(w *bufio.Writer) error {
		_, _ = w.Write(bytes.TrimSuffix(text, []byte("}")))
		writeList(w, "sites", in.Distances.Sites(), in.SiteID)
		writeList(w, "customers", in.Distances.Customers(), in.CustomerID)
		if in.Weights != nil {
			writeList(w, "weights", len(in.Weights), func(k int) float64 { return in.Weights[k] })
		}
		if coordinates != nil {
			customers, sites := coordinates.Points()
			writeList(w, "sitePoints", len(sites), func(k int) [2]float64 { return [2]float64{sites[k].X, sites[k].Y} })
			writeList(w, "customerPoints", len(customers), func(k int) [2]float64 { return [2]float64{customers[k].X, customers[k].Y} })
		}
		_, err := w.WriteString("}\n")
		return err
	})
}

// writeList adds a field to a JSON object. The writer keeps its first error.
func writeList[T string | float64 | [2]float64](w *bufio.Writer, name string, n int, item func(int) T) {
	fmt.Fprintf(w, ",\n%q:[", name)
	for k := range n {
		if k > 0 {
			_ = w.WriteByte(',')
		}
		text, _ := json.Marshal(item(k)) // A valid instance has only finite weights and coordinates.
		_, _ = w.Write(text)
	}
	_ = w.WriteByte(']')
}

// writeModel returns nil for a solver that asks for no formulation.
func (p *Prepared) writeModel(ctx context.Context) (*modelEntry, error) {
	problem, options := p.request.Problem, p.ownOptions()
	if options.Method = p.request.Solver.Formulation; options.Method == "" {
		return nil, nil
	}
	model, err := solver.Formulate(ctx, problem, options)
	if err != nil {
		return nil, fmt.Errorf("writing the formulation for %s: %w", p.request.Solver.Name, err)
	}
	entry := &modelEntry{Path: modelFile, Formulation: options.Method}
	for h := range problem.Schedule {
		entry.Periods = append(entry.Periods, h+1)
	}
	if !slices.IsSorted(problem.Schedule) {
		slices.Reverse(entry.Periods)
	}
	return entry, writeFile(p.folder, modelFile, func(w *bufio.Writer) error { return model.WriteMPS(w) })
}

func writeFile(folder, name string, write func(*bufio.Writer) error) error {
	file, err := os.Create(filepath.Join(folder, name))
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	if err = write(w); err == nil {
		err = w.Flush()
	}
	return errors.Join(err, file.Close())
}
