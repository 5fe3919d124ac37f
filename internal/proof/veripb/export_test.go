package veripb

// test/veripb has VeriPB check the refutations. These tests need no VeriPB.

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/proof/format"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
)

// ring has five sites, each near two neighbouring customers. Its names would end a comment if they were not quoted.
func ring(t testing.TB) pcenter.Problem {
	values := slices.Repeat([]float64{9}, 25)
	for site := range 5 {
		values[5*site+site], values[5*((site+1)%5)+site] = 1, 1
	}
	distances, err := pcenter.NewMatrix(5, 5, values)
	if err != nil {
		t.Fatal(err)
	}
	in := &pcenter.Instance{Name: "ring\n>= 1 ;", Distances: distances, CustomerIDs: []string{"a\n>= 1 ;", "b", "c", "d", "é"}}
	return pcenter.Problem{Instance: in, Schedule: pcenter.Schedule{1, 2}}
}

// ringProof returns the uncompressed nogoods of a proof: that neither stage has a radius below 9, each twice.
func ringProof() []byte {
	all := []int{0, 1, 2, 3, 4}
	leaf := func(threshold int, rows ...int) format.Step {
		return format.Step{Rule: format.Leaf, Rows: rows, Multipliers: slices.Repeat([]int{1}, len(rows)), Thresholds: []int{threshold}}
	}
	proof := format.Header{Customers: 5, Sites: 5, Stages: []int{1, 2}, Nogoods: 4}.Append(nil)
	for k, steps := range [][]format.Step{
		{{Rule: format.DropRows, Rows: []int{1, 3, 4}}, {Rule: format.DropDominated, Columns: []int{0, 3}}, leaf(1, 0, 2)},
		{{Rule: format.BranchOnPair, Rows: []int{0, 1}}, {Rule: format.Force, Rows: []int{0}}, leaf(0, 2), leaf(1, 0, 1)},
		{{Rule: format.BranchOnColumn, Columns: []int{0}}, leaf(1, 2, 4), leaf(2, all...)},
		{{Rule: format.Fix, Rows: []int{0, 2}, Multipliers: []int{1, 1}, Thresholds: []int{1}}, leaf(2, all...)},
	} {
		proof = format.Model{{Stage: k / 2, Radius: 9, Customers: all, Sites: all}}.Append(proof)
		for _, step := range steps {
			proof = step.Append(proof)
		}
	}
	return proof
}

func compressed(proof []byte) *bytes.Reader { return bytes.NewReader(proofs.Compress(proof)) }

func files(t testing.TB, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestExportWritesTwoFilesForEachNogood(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	if count, err := Export(t.Context(), compressed(ringProof()), ring(t), dir); count != 4 || err != nil {
		t.Fatalf("got %d refutations and the error %v, want 4", count, err)
	}
	want := "nogood-0.opb nogood-0.pbp nogood-1.opb nogood-1.pbp nogood-2.opb nogood-2.pbp nogood-3.opb nogood-3.pbp"
	if got := strings.Join(files(t, dir), " "); got != want {
		t.Errorf("the files are %s, want %s", got, want)
	}
	got, err := os.ReadFile(filepath.Join(dir, "nogood-2.opb"))
	if err != nil {
		t.Fatal(err)
	}
	want = `* #variable= 5 #constraint= 6
* A nogood of "ring\n>= 1 ;", which has 5 customers and 5 sites, 0 of them existing.
* No nested plan meets all of these levels:
*   level 1: 2 open sites, radius < 9
* Variable (l-1)*5 + j is 1 if level l adds the j-th site of the instance.
* level 1 adds at most 2 sites
-1 x1 -1 x2 -1 x3 -1 x4 -1 x5 >= -2 ;
* level 1 covers customer "a\n>= 1 ;"
1 x1 1 x5 >= 1 ;
* level 1 covers customer "b"
1 x1 1 x2 >= 1 ;
* level 1 covers customer "c"
1 x2 1 x3 >= 1 ;
* level 1 covers customer "d"
1 x3 1 x4 >= 1 ;
* level 1 covers customer "\u00e9"
1 x4 1 x5 >= 1 ;
`
	if string(got) != want {
		t.Errorf("the formula is\n%s\nwant\n%s", got, want)
	}
}

func TestExportRefusesAFolderThatIsInUse(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "nogood-7.opb"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Export(t.Context(), compressed(ringProof()), ring(t), dir); err == nil || !strings.Contains(err.Error(), dir+" is not empty") {
		t.Errorf("the error is %v", err)
	}
	if got := files(t, dir); !slices.Equal(got, []string{"nogood-7.opb"}) {
		t.Errorf("the folder holds %s", got)
	}
}

func TestFailedExportSaysWhyAndLeavesNoFile(t *testing.T) {
	whole, other := ringProof(), ring(t)
	other.Schedule = pcenter.Schedule{1, 3}
	highThreshold := append(slices.Clone(whole[:len(whole)-1]), 3)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, export := range map[string]func(dir string) (int, error){
		"nogood 3: step 1: the proof is cut short": func(dir string) (int, error) {
			return Export(t.Context(), compressed(whole[:len(whole)-1]), ring(t), dir)
		},
		"nogood 3: step 1: the multipliers of a leaf": func(dir string) (int, error) {
			return Export(t.Context(), compressed(highThreshold), ring(t), dir)
		},
		"another instance or schedule": func(dir string) (int, error) { return Export(t.Context(), compressed(whole), other, dir) },
		"not a nestsolve proof":        func(dir string) (int, error) { return Export(t.Context(), bytes.NewReader(whole), ring(t), dir) },
		"context canceled":             func(dir string) (int, error) { return Export(cancelled, compressed(whole), ring(t), dir) },
	} {
		dir := t.TempDir()
		if _, err := export(dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
		if left := files(t, dir); len(left) > 0 {
			t.Errorf("%s: the folder holds %s", want, left)
		}
	}
}

// FuzzExport checks that no input causes a panic, and that an export is complete and true, or else leaves nothing.
func FuzzExport(f *testing.F) {
	whole := ringProof()
	for k := len(format.Magic); k < len(whole); k++ {
		for _, value := range []byte{whole[k] ^ 1, 100} {
			f.Add(slices.Replace(slices.Clone(whole), k, k+1, value))
		}
	}
	problem := ring(f)
	f.Fuzz(func(t *testing.T, proof []byte) {
		dir := t.TempDir()
		count, err := Export(t.Context(), compressed(proof), problem, dir)
		names := files(t, dir)
		if len(names) != 2*count || err != nil && count > 0 {
			t.Fatalf("got %d refutations, the files %s and the error %v", count, names, err)
		}
		for pair := range slices.Chunk(names, 2) {
			text, err := os.ReadFile(filepath.Join(dir, pair[0]))
			if err != nil || satisfiable(t, string(text)) {
				t.Fatalf("%s is unreadable (%v) or satisfiable:\n%s", pair[0], err, text)
			}
		}
	})
}
