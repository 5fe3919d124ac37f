package table

import (
	"bytes"
	"strings"
	"unicode"
)

// Markdown returns the caption and the table, as GitHub writes tables.
func (t Table) Markdown() []byte {
	t = t.Shown()
	var out bytes.Buffer
	out.WriteString(markdownText(t.Caption) + "\n\n|")
	for _, column := range t.Columns {
		out.WriteString(" " + markdownText(strings.TrimSpace(column.Group+" "+column.Heading)) + " |")
	}
	out.WriteString("\n|")
	for _, column := range t.Columns {
		if column.Numeric {
			out.WriteString("--:|")
		} else {
			out.WriteString("---|")
		}
	}
	for _, row := range t.Rows {
		out.WriteString("\n|")
		for _, cell := range row {
			text := markdownText(cell.Text)
			if cell.Bold {
				text = "**" + text + "**"
			}
			out.WriteString(" " + text + " |")
		}
	}
	out.WriteString("\n")
	return out.Bytes()
}

func markdownText(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case unicode.IsControl(r):
			out.WriteByte(' ')
		case r == '<':
			out.WriteString("&lt;")
		case r == '&':
			out.WriteString("&amp;")
		case strings.ContainsRune("\\`*_[]|~$", r):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
