package campaign

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"reflect"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

const ledgerVersion = 1

// ledger holds each instance once, since one may have inline text and thousands of solves.
type ledger struct {
	Version   int           `json:"version"`
	Instances []v1.Instance `json:"instances"`
	Rows      []ledgerRow   `json:"rows"`
}

type ledgerRow struct {
	Entry
	Instance int `json:"instance"`
}

// WriteLedger writes the entries as compressed JSON. It is how the closing Job, which has no
// access to the API server, learns a Campaign's solves.
func WriteLedger(w io.Writer, entries []Entry) error {
	l := ledger{Version: ledgerVersion, Rows: make([]ledgerRow, len(entries))}
	for k, e := range entries {
		if k == 0 || !reflect.DeepEqual(&e.Solve.Instance, &entries[k-1].Solve.Instance) {
			l.Instances = append(l.Instances, e.Solve.Instance)
		}
		e.Solve.Instance = v1.Instance{}
		l.Rows[k] = ledgerRow{Entry: e, Instance: len(l.Instances) - 1}
	}
	compressed := gzip.NewWriter(w)
	if err := json.NewEncoder(compressed).Encode(l); err != nil {
		return fmt.Errorf("writing the list of solves: %w", err)
	}
	return compressed.Close()
}

// ReadLedger reads what [WriteLedger] wrote.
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
	entries := make([]Entry, len(l.Rows))
	for k, row := range l.Rows {
		if row.Instance < 0 || row.Instance >= len(l.Instances) {
			return nil, fmt.Errorf("the list of solves lacks the instance of %s", row.Name)
		}
		entries[k] = row.Entry
		entries[k].Solve.Instance = l.Instances[row.Instance]
	}
	return entries, nil
}
