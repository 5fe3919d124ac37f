package instance_test

import (
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/instance"
)

// Mutating bytes seldom gives tables whose ids agree, so these are drawn from a few words.
func TestTablesOfRandomWordsLoadOrAreRefused(t *testing.T) {
	words := []string{"", "", "a", "a", "b", "b", "c", "0", "1", "1", "2", "3", "2.5", "NA", "id", "x", "y", "site", "from_id", "to_id", "km", "All", "existing", "yes"}
	settings := []string{"header=none", "rows=sites", "demand=-", "id=-", "ignore=a", "ignore=1", "keep=All", "x=1", "y=2", "site=2", "distance=3", "open=a", "weigh=1", "geometry=1"}
	loads := 0
	for seed := range uint64(20_000) {
		random := rand.New(rand.NewPCG(seed, 4))
		table := func(headers ...string) string {
			header := strings.Split(pick(random, headers...), ",")
			g := pick(random, grid{header}, grid{header}, grid{header}, nil)
			for row := range random.IntN(5) {
				cells := []string{pick(random, string(rune('a'+row)), string(rune('a'+row)), pick(random, words...))}
				for range header[1:] {
					cells = append(cells, pick(random, "0", "1", "2", "7", pick(random, words...)))
				}
				g = append(g, cells)
			}
			return g.text(",")
		}
		var (
			spec  instance.Spec
			parts []string
		)
		if random.IntN(4) > 0 {
			spec = matrix(table("id,a,b", ",a,b,c", "site,a,b", "from_id,to_id,km", "0,1,2", "a", "id,x,y,All", "p,q,r"))
		}
		for _, kind := range []string{"demand-table=", "sites=", "more=", "built="} {
			if random.IntN(3) == 0 || kind == "demand-table=" && spec.Matrix == nil {
				parts = append(parts, kind+table("id", "id,x,y", "id,x,y,existing", "x,y", "a"))
			}
		}
		for range random.IntN(5) / 2 {
			parts = append(parts, pick(random, settings...))
		}
		spec = with(spec, parts...)
		spec.SkipUnreachable = random.IntN(2) == 0
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					t.Fatalf("seed %d, %q: %v\n%s", seed, parts, cause, debug.Stack())
				}
			}()
			if _, err := instance.Load(t.Context(), spec); err == nil {
				loads++
			} else if strings.Contains(err.Error(), "%!") {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}()
	}
	if loads < 200 {
		t.Errorf("only %d loaded", loads)
	}
}
