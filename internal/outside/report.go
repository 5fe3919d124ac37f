package outside

// One line of a solver's output.

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"

	strictjson "sigs.k8s.io/json"
)

// report is what a line says. A field that is missing or null is the zero value.
type report struct {
	open    [][]string
	bound   *float64
	optimal bool
}

var fieldName = regexp.MustCompile(`(?i)(\{\s*|['"])(open|bound|optimal)['"]?\s*:`)

// meantAsReport reports whether a line of the log has a report's field, as do Python's str of a dict, JSON with
// Infinity or with indentation, and a report that follows other text.
func meantAsReport(line []byte) bool { return bytes.ContainsAny(line, `{'"`) && fieldName.Match(line) }

// parseReport returns nil for a line of the log: one that is no JSON object, or has none of the fields.
func parseReport(line []byte) (*report, error) {
	line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
	if !bytes.HasPrefix(line, []byte("{")) || !json.Valid(line) {
		return nil, nil
	}
	var fields struct {
		Open    json.RawMessage `json:"open"`
		Bound   json.RawMessage `json:"bound"`
		Optimal json.RawMessage `json:"optimal"`
	}
	repeated, err := strictjson.UnmarshalStrict(line, &fields, strictjson.DisallowDuplicateFields)
	if err = errors.Join(append(repeated, err)...); err != nil {
		return nil, err
	}
	if fields.Open == nil && fields.Bound == nil && fields.Optimal == nil {
		return nil, nil
	}
	r := &report{}
	for _, field := range []struct {
		text json.RawMessage
		into any
		rule string
	}{
		// A number could be an id, or a position from 0 or from 1.
		{fields.Open, &r.open, `"open" must list the sites of each period by their ids, in quotes, as in [["20"], ["20", "7"]]`},
		{fields.Bound, &r.bound, `"bound" must be a finite number`},
		{fields.Optimal, &r.optimal, `"optimal" must be true or false`},
	} {
		if field.text != nil && json.Unmarshal(field.text, field.into) != nil {
			return nil, errors.New(field.rule)
		}
	}
	return r, nil
}
