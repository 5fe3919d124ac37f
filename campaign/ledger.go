package campaign

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

const ledgerVersion = 1

type ledger struct {
	Version int     `json:"version"`
	Entries []Entry `json:"entries"`
}

// WriteLedger writes the entries as compressed JSON. It is how the closing Job, which has no
// access to the API server, learns a Campaign's solves. Inline text is left out.
func WriteLedger(w io.Writer, entries []Entry) error {
	slim := make([]Entry, len(entries))
	for k, e := range entries {
		e.Solve.Instance = v1.Instance{Name: InstanceName(&e.Solve.Instance), Source: v1.Source{URI: e.Solve.Instance.URI}}
		slim[k] = e
	}
	compressed := gzip.NewWriter(w)
	if err := json.NewEncoder(compressed).Encode(ledger{Version: ledgerVersion, Entries: slim}); err != nil {
		return fmt.Errorf("writing the list of solves: %w", err)
	}
	return compressed.Close()
}

// ReadLedger reads what [WriteLedger] wrote. Of each instance only the name and the uri are known.
func ReadLedger(r io.Reader) ([]Entry, error) {
	var l ledger
	plain, err := gzip.NewReader(r)
	if err == nil {
		err = json.NewDecoder(plain).Decode(&l)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the list of solves: %w", err)
	}
	if l.Version != ledgerVersion {
		return nil, fmt.Errorf("the list of solves has version %d, and this release reads version %d", l.Version, ledgerVersion)
	}
	return l.Entries, nil
}
