//go:build unix

package outside

// The test binary is also the launcher, and two solvers that a shell script cannot be.

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/outside/launcher"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

func TestMain(m *testing.M) {
	switch append(os.Args, "")[1] {
	case launcher.Argument:
		check(launcher.Serve(os.Stdin, os.Stdout, io.Discard))
	case "hold":
		hold(os.Args[2])
	case "enumerate":
		enumerate(os.Getenv(ProblemVariable))
	default:
		m.Run()
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// hold takes some MiB, and keeps them.
func hold(mebibytes string) {
	n, err := strconv.Atoi(mebibytes)
	check(err)
	held := make([]byte, n<<20)
	for k := 0; k < len(held); k += 1024 {
		held[k] = 1
	}
	time.Sleep(time.Hour)
	fmt.Println(held[0])
}

// handed is problem.json as a solver's author reads it from the docs.
type handed struct {
	Version                     int
	Objective, Distances, Pairs string
	Metric                      string
	Facilities                  []int
	Sites, Customers, Existing  []string
	Optima, Weights             []float64
	SitePoints, CustomerPoints  [][2]float64
	Seed                        int64
	Limits                      struct{ Seconds, MemoryBytes, Gap float64 }
	Model                       *modelEntry
	Files                       []fileEntry
}

func readHanded(folder string) (p handed) {
	text, err := os.ReadFile(filepath.Join(folder, "problem.json"))
	check(err)
	check(json.Unmarshal(text, &p))
	return p
}

func readNumbers(path string) (rows [][]float64) {
	file, err := os.Open(path)
	check(err)
	records, err := csv.NewReader(file).ReadAll()
	check(err)
	check(file.Close())
	for _, record := range records {
		row := make([]float64, len(record))
		for k := range record {
			row[k], err = strconv.ParseFloat(record[k], 64)
			check(err)
		}
		rows = append(rows, row)
	}
	return rows
}

// enumerate tries every order of opening, knowing only the folder. It prints each better plan, and then its bound.
func enumerate(folder string) {
	p := readHanded(folder)
	distances, best := readNumbers(filepath.Join(folder, p.Distances)), math.Inf(1)
	var extend func(order []int)
	extend = func(order []int) {
		if len(order) < slices.Max(p.Facilities) {
			for site := range p.Sites {
				if !slices.Contains(order, site) {
					extend(append(order, site))
				}
			}
		} else if value, open := p.evaluate(distances, order); value < best {
			best = value
			check(json.NewEncoder(os.Stdout).Encode(map[string]any{"open": open}))
		}
	}
	var existing []int
	for _, id := range p.Existing {
		existing = append(existing, slices.Index(p.Sites, id))
	}
	if extend(existing); !math.IsInf(best, 1) {
		check(json.NewEncoder(os.Stdout).Encode(map[string]any{"bound": best}))
	}
}

func (p *handed) evaluate(distances [][]float64, order []int) (value float64, open [][]string) {
	for h, count := range p.Facilities {
		radius, ids := 0.0, []string{}
		for _, row := range distances {
			nearest := math.Inf(1)
			for _, site := range order[:count] {
				nearest = min(nearest, row[site])
			}
			radius = max(radius, nearest)
		}
		for _, site := range order[:count] {
			ids = append(ids, p.Sites[site])
		}
		if open = append(open, ids); p.Optima == nil {
			value += radius
		} else if radius > p.Optima[h] {
			value = max(value, radius/p.Optima[h]-1)
		}
	}
	return value, open
}

// The road has towns at 0, 1, 2, 10 and 20 km. With one site and then two, its plans have these values.
const (
	plan30 = `"open": [["1"], ["1", "4"]]`
	plan20 = `"open": [["4"], ["4", "5"]]`
)

func road(t *testing.T) pcenter.Problem {
	t.Helper()
	distances, err := pcenter.NewCoordinates(pcenter.Euclidean, []pcenter.Point{{X: 0}, {X: 1}, {X: 2}, {X: 10}, {X: 20}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pcenter.Problem{Instance: &pcenter.Instance{Name: "road", Distances: distances}, Schedule: pcenter.Schedule{1, 2}}
}

func self(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// script returns a request for a shell script on the road. $0 is the test binary, and say prints a report.
func script(t *testing.T, text string) Request {
	t.Helper()
	return Request{
		Setup: Setup{Dir: t.TempDir()}, Problem: road(t), Options: solver.Options{TimeLimit: 2 * time.Minute},
		Solver: v1.Solver{Name: "mine", Command: []string{"sh", "-c", `say() { printf '{%s}\n' "$1"; }; ` + text, self(t)}},
	}
}

func prepare(t *testing.T, r Request) *Prepared {
	t.Helper()
	p, err := Prepare(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

// wantResult runs a request, and checks its status and its value.
func wantResult(t *testing.T, r Request, status solver.Status, value float64) *Outcome {
	t.Helper()
	o, err := prepare(t, r).Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if o.Result.Status != status || o.Result.Value != value {
		t.Fatalf("%s with the value %v (%s), want %s with %v", o.Result.Status, o.Result.Value, o.Result.Message, status, value)
	}
	return o
}
