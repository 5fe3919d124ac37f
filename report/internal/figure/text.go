package figure

import (
	"strings"
	"sync"
	"unicode"

	"github.com/rivo/uniseg"
	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"nestsolve.dev/nestsolve/report/internal/table"
)

// An SVG file holds no font, so the viewer chooses one. Text is measured in a font with Arial's
// widths, and each character gets room for the widest common substitute: DejaVu Sans, which Linux
// shows where it has no such font. These are fractions of the font's size.
const (
	regularRoom = 0.09
	boldRoom    = 0.15
	// symbolRoom is added for signs such as + and #, which differ most between fonts.
	symbolRoom = 0.2
	// fullWidth is that of Chinese, Japanese and Korean characters and of emoji, which the measuring font lacks.
	fullWidth = 1.1
)

const ellipsis = "…"

// character is a grapheme cluster, so a letter is never separated from its accents.
type character struct {
	text  string
	width vg.Length
}

func characters(style text.Style, s string) (all []character, total vg.Length) {
	room := vg.Length(regularRoom)
	if style.Font.Weight == xfont.WeightBold {
		room = boldRoom
	}
	face := style.Handler.Cache().Lookup(style.Font, style.Font.Size)
	for clusters := uniseg.NewGraphemes(s); clusters.Next(); {
		c := character{text: clusters.Str(), width: room * style.Font.Size}
		if first := clusters.Runes()[0]; unicode.IsSymbol(first) || strings.ContainsRune("#{}", first) {
			c.width += symbolRoom * style.Font.Size
		}
		if clusters.Width() > 1 {
			c.width += fullWidth * style.Font.Size
		} else {
			c.width += measuredWidth(face, c.text)
		}
		all, total = append(all, c), total+c.width
	}
	return all, total
}

// widths holds the width of each [glyph] that has been measured. A font allocates kilobytes for each
// measurement, and a report with many maps measures the same few characters over and over.
var widths sync.Map

// glyph is a character of one byte in a font. Longer ones are not kept, since their number has no bound.
type glyph struct {
	font      font.Font
	character byte
}

func measuredWidth(face font.Face, character string) vg.Length {
	if len(character) != 1 {
		return face.Width(character)
	}
	key := glyph{face.Font, character[0]}
	width, found := widths.Load(key)
	if !found {
		width = face.Width(character)
		widths.Store(key, width)
	}
	return width.(vg.Length)
}

// textWidth returns the room that text needs.
func textWidth(style text.Style, s string) vg.Length {
	_, total := characters(style, table.XMLSafe(s))
	return total
}

// fit makes text printable, and cuts it to a width. It cuts from the middle, because names
// that begin alike often differ at the end.
func fit(style text.Style, s string, width vg.Length) string {
	s = table.XMLSafe(s)
	all, total := characters(style, s)
	if total <= width {
		return s
	}
	width -= textWidth(style, ellipsis)
	var head, tail string
	var used vg.Length
	for k := 0; used+all[k].width <= width*2/3; k++ {
		head, used = head+all[k].text, used+all[k].width
	}
	for k := len(all) - 1; used+all[k].width <= width; k-- {
		tail, used = all[k].text+tail, used+all[k].width
	}
	return head + ellipsis + tail
}
