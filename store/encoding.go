package store

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	strictjson "sigs.k8s.io/json"
)

// Encode returns the record as it is stored: JSON with a line for each field and period.
func (r *Result) Encode() ([]byte, error) {
	// A buffer that grows would take several times the size of a large record.
	size, err := r.WriteTo(io.Discard)
	if err != nil {
		return nil, err
	}
	text := bytes.NewBuffer(make([]byte, 0, size))
	_, err = r.WriteTo(text)
	return text.Bytes(), err
}

// WriteTo writes what [Result.Encode] returns, and holds the text of only one period at a time.
func (r *Result) WriteTo(w io.Writer) (int64, error) {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	// One empty period is a placeholder for all of them. The mark cannot occur in a string, where its quotes would be escaped.
	const opening, mark = `"periods":[`, `"periods":[{"facilities":0}`
	outline := *r
	outline.Periods = make([]Period, min(len(r.Periods), 1))
	if err := encoder.Encode(&outline); err != nil {
		return 0, fmt.Errorf("encoding a result: %w", err)
	}
	head, tail, _ := bytes.Cut(compact.Bytes(), []byte(mark))
	compact = bytes.Buffer{}

	out := lineBreaker{out: bufio.NewWriter(w)}
	out.write(head)
	before := opening
	for _, period := range r.Periods {
		compact.Reset()
		compact.WriteString(before)
		if err := encoder.Encode(period); err != nil {
			return out.written(), fmt.Errorf("encoding a result: %w", err)
		}
		out.write(bytes.TrimSpace(compact.Bytes()))
		before = ","
	}
	out.write(tail)
	err := out.out.Flush()
	return out.written(), err
}

// lineBreaker indents the outer two levels of compact JSON. Indenting all would give every
// coordinate a line of its own.
type lineBreaker struct {
	// out keeps the first error until it is flushed.
	out             *bufio.Writer
	size            int64
	depth           int
	quoted, escaped bool
}

const indentedLevels = 2

func (b *lineBreaker) write(compact []byte) {
	from := 0
	// insert puts white space before the byte at an index.
	insert := func(at int, space string) {
		if b.depth <= indentedLevels {
			b.put(compact[from:at])
			b.put([]byte(space))
			from = at
		}
	}
	newline := func(indent int) string { return "\n    "[:1+2*min(indent, indentedLevels)] }
	for k, c := range compact {
		switch {
		case b.quoted:
			b.quoted, b.escaped = b.escaped || c != '"', !b.escaped && c == '\\'
		case c == '"':
			b.quoted = true
		case c == '{' || c == '[':
			b.depth++
			insert(k+1, newline(b.depth))
		case c == '}' || c == ']':
			insert(k, newline(b.depth-1))
			b.depth--
		case c == ',':
			insert(k+1, newline(b.depth))
		case c == ':':
			insert(k+1, " ")
		}
	}
	b.put(compact[from:])
}

func (b *lineBreaker) put(text []byte) {
	n, _ := b.out.Write(text)
	b.size += int64(n)
}

func (b *lineBreaker) written() int64 { return b.size - int64(b.out.Buffered()) }

// Decode reads a record of this or any earlier release. It skips fields that it does not know,
// and refuses a later schema version and a field that is given twice.
func Decode(data []byte) (*Result, error) {
	if len(data) > 0 && data[0] != '{' {
		// Windows shells add a byte-order mark to redirected output, or turn it into UTF-16.
		if text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
			data = text
		}
	}
	var r Result
	// Package json would take "Value" for "value", and the last of two. Another program might then read
	// other figures than those that were verified.
	repeated, err := strictjson.UnmarshalStrict(data, &r, strictjson.DisallowDuplicateFields)
	if isSyntax, offset := strictjson.SyntaxErrorOffset(err); isSyntax {
		return nil, fmt.Errorf("not a result: line %d: %w", 1+bytes.Count(data[:offset], []byte("\n")), err)
	}
	if err == nil && len(repeated) > 0 {
		err = repeated[0]
	}
	switch {
	case r.SchemaVersion > SchemaVersion:
		return nil, fmt.Errorf("the result has schema version %d and this release reads up to %d: upgrade nestsolve", r.SchemaVersion, SchemaVersion)
	case err != nil:
		return nil, fmt.Errorf("not a result: %w", err)
	case r.SchemaVersion < 1 || r.Status == "":
		return nil, errors.New("not a result: it lacks schemaVersion or status")
	}
	return &r, nil
}
