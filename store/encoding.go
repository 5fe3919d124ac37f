package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Encode returns the record as it is stored: JSON with a line for each field and period.
func (r *Result) Encode() ([]byte, error) {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return nil, fmt.Errorf("encoding a result: %w", err)
	}
	return breakLines(compact.Bytes()), nil
}

// breakLines indents the outer two levels of compact JSON. Indenting all would give every
// coordinate a line of its own.
func breakLines(compact []byte) []byte {
	const levels = 2
	out := make([]byte, 0, len(compact)+len(compact)/4)
	depth, quoted, escaped := 0, false, false
	newline := func(indent int) {
		if depth <= levels {
			out = append(out, "\n    "[:1+2*indent]...)
		}
	}
	for _, c := range compact {
		if quoted {
			quoted, escaped = escaped || c != '"', !escaped && c == '\\'
			out = append(out, c)
			continue
		}
		if c == '}' || c == ']' {
			newline(depth - 1)
			depth--
		}
		out = append(out, c)
		switch c {
		case '"':
			quoted = true
		case '{', '[':
			depth++
			newline(depth)
		case ',':
			newline(depth)
		case ':':
			if depth <= levels {
				out = append(out, ' ')
			}
		}
	}
	return out
}

// Decode reads a record of this or any earlier release. It skips fields that it does not know,
// and refuses a later schema version.
func Decode(data []byte) (*Result, error) {
	if len(data) > 0 && data[0] != '{' {
		// Windows shells add a byte-order mark to redirected output, or turn it into UTF-16.
		if text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
			data = text
		}
	}
	var r Result
	err := json.Unmarshal(data, &r)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("not a result: line %d: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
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
