package figure

import (
	"strings"
	"testing"
	"unicode/utf8"

	"gonum.org/v1/plot/text"
)

func TestFitKeepsBothEndsAndWholeCharacters(t *testing.T) {
	style := textStyle(10, ink)
	if got := fit(style, "Fire station of the northern district 12", 100); !strings.HasPrefix(got, "Fire st") || !strings.HasSuffix(got, " 12") {
		t.Errorf("got %q", got)
	}
	// Each of these is as wide as the font's size, and so is the ellipsis.
	if got := fit(style, strings.Repeat("東京都", 10), 200); utf8.RuneCountInString(got) > 20 {
		t.Errorf("%q does not fit", got)
	}
	if got := fit(style, strings.Repeat("e\u0301", 50), 100); strings.ReplaceAll(got, "e\u0301", "") != ellipsis {
		t.Errorf("%q parts a letter from its accent", got)
	}
}

func TestKeptWidthsAreThoseOfEachFont(t *testing.T) {
	small := textStyle(9, ink)
	for _, style := range []text.Style{small, bold(small), textStyle(13, ink), small} {
		face := style.Handler.Cache().Lookup(style.Font, style.Font.Size)
		for _, character := range []string{"i", "r", "é", "ì"} {
			if got, want := measuredWidth(face, character), face.Width(character); got != want {
				t.Errorf("%s in %+v is %v wide, want %v", character, style.Font, got, want)
			}
		}
	}
}

func TestListPeriods(t *testing.T) {
	if got := listPeriods([]int{0, 1, 3, 4, 5, 6, 9}); got != "1,2,4–7,10" {
		t.Errorf("got %q", got)
	}
}
