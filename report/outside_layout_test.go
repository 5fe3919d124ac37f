package report

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

func TestOutsideSolversInChromium(t *testing.T) {
	ts := race(t)
	const long = "variable-neighbourhood-search-v2"
	r := solved(t, towns(t, "village", 20, 2), sum, 2, 3)
	ts.add(byOutside(r, long, 100, 0))
	ts.report(Options{})
	b := openPage(t, ts.file("report.html"))
	if tiles := b.each("#outcomes li", "e.textContent"); !slices.Equal(tiles, []string{"1 optimal", "2 claimed optimal", "3 feasible", "0 at the time limit", "0 failed"}) {
		t.Errorf("the tiles are %q", tiles)
	}
	wantText(t, b.text("#solver-note"), "† marks")
	wantText(t, b.text("#plans"), "Mean excess", "25.00", long)
	wantText(t, strings.Join(b.each("#solves-table tbody tr", `[...e.cells].slice(3, 9).map((cell) => cell.textContent).join(" ")`), "\n"),
		"a-liar Optimal† 150 150† 0.00† 50.00\ncover Optimal 100 100 0.00 0.00\n", "greedy Feasible 125 0 100.00 25.00")
	wantText(t, b.text("#detail"), "method cover")

	b.click("#solves-table tbody td")
	wantText(t, b.text("#detail"), "Optimal (claimed)", "excess 50.00%", "Claimed bound", "not known", `python3 "my solver.py"`, "lab/solvers:1", "logs/a-liar.log")
	if text := b.text("#detail"); strings.Contains(strings.ToLower(text), "proven") {
		t.Errorf("a claim is called proven: %s", text)
	}
	if cut := b.each("#methods td", "e.scrollWidth > e.clientWidth"); slices.Contains(cut, "true") {
		t.Errorf("cells of the summary are cut short: %v", cut)
	}
	b.do(chromedp.EmulateViewport(360, 700))
	if excess := b.each("html", "e.scrollWidth - e.clientWidth"); excess[0] != "0" {
		t.Errorf("the page is %s pixels wider than a narrow window", excess[0])
	}
}

func TestLongSolverNamesFit(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		testenv.Missing(t, "pdflatex is not installed (Debian: texlive-latex-base texlive-latex-recommended)")
	}
	ts := newTestStore(t)
	r := solved(t, towns(t, "town", 20, 1), relative, 2, 3)
	ts.add(r)
	name := func(k int) string { return fmt.Sprintf("Randomised-GRASP-%02d-Path-Relinks", k) }
	for k := range 16 {
		ts.add(byOutside(r, name(k), *r.Value+float64(k), *r.Value))
	}
	ts.report(Options{})
	wantText(t, svgText(t, []byte(ts.file("plots/gap-max-relative-regret.svg"))), name(0)+"†", name(15)+"†")
	latex := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex")
	latex.Dir = ts.Locate("tables")
	if log, err := latex.CombinedOutput(); err != nil || strings.Contains(string(log), `Overfull \hbox`) {
		t.Errorf("%v:\n%s", err, log)
	}
}
