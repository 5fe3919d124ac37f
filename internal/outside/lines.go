package outside

// A solver's output, divided into lines and kept within a bounded memory.

import (
	"bytes"
	"strings"

	"nestsolve.dev/nestsolve/internal/base/text"
	"nestsolve.dev/nestsolve/pcenter"
)

const (
	// maxLogBytes is how much of the end of the output is kept.
	maxLogBytes = 64 << 10
	// spareLineBytes is by how much a line may be longer than any plan needs.
	spareLineBytes = 1 << 20
	// maxQuoted is the most bytes of a line that a message repeats.
	maxQuoted = 200
)

// maxLineBytes returns the length up to which a line is read as a report.
func maxLineBytes(problem pcenter.Problem) int {
	// An id has quotes, a comma and a space, and each of its bytes may be written as \u0000.
	const punctuation, escape = 4, 6
	in, longest, ids := problem.Instance, 0, 0
	for _, id := range in.SiteIDs {
		longest = max(longest, len(id))
	}
	longest = max(longest, len(in.SiteID(in.Distances.Sites()-1)))
	for _, count := range problem.Schedule {
		ids += count
	}
	return spareLineBytes + ids*(punctuation+escape*longest)
}

// splitter divides a stream into lines.
type splitter struct {
	limit int
	// number counts the lines that have ended. line is the start of the next, and cut says that it was longer than limit.
	number int
	line   []byte
	cut    bool
}

// write calls each for every line that data ends.
func (s *splitter) write(data []byte, each func(number int, line []byte, cut bool)) {
	for piece := range bytes.Lines(data) {
		kept := min(len(piece), s.limit-len(s.line))
		s.line, s.cut = append(s.line, piece[:kept]...), s.cut || kept < len(piece)
		if piece[len(piece)-1] == '\n' {
			s.number++
			each(s.number, s.line, s.cut)
			s.line, s.cut = s.line[:0], false
		}
	}
}

// tail keeps the end of a stream.
type tail []byte

func (t *tail) write(data []byte) {
	if *t = append(*t, data...); len(*t) > 2*maxLogBytes {
		*t = append((*t)[:0], t.end()...)
	}
}

func (t *tail) end() []byte { return (*t)[max(0, len(*t)-maxLogBytes):] }

// lastLine returns the last line that is not blank, for a message.
func (t *tail) lastLine() string {
	end := bytes.TrimSpace(t.end())
	return quote(end[bytes.LastIndexByte(end, '\n')+1:])
}

// quote returns the start of a line as text that is safe to print.
func quote(line []byte) string {
	line = bytes.TrimSpace(line)
	quoted := text.Printable(strings.ToValidUTF8(string(line[:min(len(line), maxQuoted)]), "?"))
	if len(line) > maxQuoted {
		quoted += "…"
	}
	return quoted
}
