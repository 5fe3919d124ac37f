package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// groupsPerPage returns the most column groups that fit across a page. A long heading widens its group.
func groupsPerPage(groups []string) int {
	const longHeading = 28
	if slices.ContainsFunc(groups, func(heading string) bool { return len(heading) > longHeading }) {
		return 2
	}
	return 3
}

const latexPreamble = `% Needs \usepackage{booktabs,longtable}.
% XeLaTeX and LuaLaTeX print any character; pdfLaTeX prints the code of one that it lacks.
\providecommand{\nestsolvechar}[2]{\ifdefined\Umathchar#2\else[U+#1]\fi}
`

// LaTeX returns the table for \input. One with many column groups is split into several.
func (t Table) LaTeX() []byte {
	t = t.Shown()
	var groups []string
	for _, column := range t.Columns {
		if column.Group != "" && !slices.Contains(groups, column.Group) {
			groups = append(groups, column.Group)
		}
	}
	out := bytes.NewBufferString(latexPreamble)
	perPage := groupsPerPage(groups)
	if len(groups) <= perPage {
		t.writeLongtable(out)
		return out.Bytes()
	}
	part, parts := 0, (len(groups)+perPage-1)/perPage
	for page := range slices.Chunk(groups, perPage) {
		part++
		piece := t.keep(func(c Column) bool { return c.Group == "" || slices.Contains(page, c.Group) })
		piece.Name += fmt.Sprintf("-%d", part)
		piece.Caption += fmt.Sprintf(" Part %d of %d.", part, parts)
		piece.writeLongtable(out)
	}
	return out.Bytes()
}

// LaTeXDocument returns a complete document that inputs the tables' files from its own folder.
func LaTeXDocument(tables []Table) []byte {
	out := bytes.NewBufferString("\\documentclass{article}\n\\usepackage[a4paper,margin=18mm]{geometry}\n" +
		"\\usepackage{booktabs,longtable}\n\\begin{document}\n")
	for _, t := range tables {
		fmt.Fprintf(out, "\\input{%s.tex}\n", t.Name)
	}
	out.WriteString("\\end{document}\n")
	return out.Bytes()
}

func (t Table) writeLongtable(out *bytes.Buffer) {
	var alignment strings.Builder
	for _, column := range t.Columns {
		if column.Numeric {
			alignment.WriteByte('r')
		} else {
			alignment.WriteByte('l')
		}
	}
	size := `\small`
	if len(t.Columns) > 8 || t.Wide {
		size = `\scriptsize\setlength{\tabcolsep}{3pt}`
	}
	head := t.latexHead()
	fmt.Fprintf(out, "\\begingroup%s\n\\begin{longtable}{%s}\n\\caption{\\label{tab:%s}%s}\\\\\n%s\\endfirsthead\n%[5]s\\endhead\n\\bottomrule\n\\endfoot\n",
		size, alignment.String(), t.Name, latexText(t.Caption), head)
	texts := make([]string, len(t.Columns))
	for _, row := range t.Rows {
		for c, cell := range row {
			if texts[c] = latexText(cell.Text); cell.Bold {
				texts[c] = `\textbf{` + texts[c] + `}`
			}
		}
		out.WriteString(strings.Join(texts, " & ") + " \\\\\n")
	}
	out.WriteString("\\end{longtable}\n\\endgroup\n")
}

func (t Table) latexHead() string {
	var above, headings []string
	var rules strings.Builder
	for c, column := range t.Columns {
		headings = append(headings, latexText(column.Heading))
		if column.Group == "" {
			above = append(above, "")
		} else if c == 0 || t.Columns[c-1].Group != column.Group {
			end := c
			for end < len(t.Columns) && t.Columns[end].Group == column.Group {
				end++
			}
			above = append(above, fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, end-c, latexText(column.Group)))
			fmt.Fprintf(&rules, `\cmidrule(l){%d-%d}`, c+1, end)
		}
	}
	head := "\\toprule\n"
	if rules.Len() > 0 {
		head += strings.Join(above, " & ") + " \\\\\n" + rules.String() + "\n"
	}
	return head + strings.Join(headings, " & ") + " \\\\\n\\midrule\n"
}

// latexSymbols print correctly in every font encoding, the default OT1 included.
var latexSymbols = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'"': `\texttt{\char34}`, '`': `\textasciigrave{}`, '\'': `'{}`,
	// At the start of a row, these would be read as part of the \\ or the rule before it.
	'[': `{[}`, '*': `{*}`, '(': `{(}`,
	'≤': `$\le$`, '†': `$^\dagger$`, 'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`,
}

// latexAccents maps combining marks to their LaTeX accent commands.
var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".",
	0x308: `"`, 0x30a: "r", 0x30b: "H", 0x30c: "v", 0x327: "c",
}

func latexText(text string) string {
	var out strings.Builder
	var last rune
	for _, r := range norm.NFC.String(text) {
		switch symbol, special := latexSymbols[r]; {
		case special:
			out.WriteString(symbol)
		case unicode.IsControl(r):
			out.WriteByte(' ')
		case r == last && (r == '-' || r == ','): // Two would join into a dash or a quote.
			out.WriteString("{}" + string(r))
		case r < unicode.MaxASCII:
			out.WriteRune(r)
		default:
			out.WriteString(latexLetter(r))
		}
		last = r
	}
	return out.String()
}

func latexLetter(r rune) string {
	parts := []rune(norm.NFD.String(string(r)))
	if len(parts) == 2 && parts[0] < unicode.MaxASCII && unicode.IsLetter(parts[0]) && latexAccents[parts[1]] != "" {
		return fmt.Sprintf(`\%s{%c}`, latexAccents[parts[1]], parts[0])
	}
	return fmt.Sprintf(`\nestsolvechar{%04X}{%c}`, r, r)
}
