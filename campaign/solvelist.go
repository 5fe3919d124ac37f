package campaign

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"reflect"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

const solveListVersion = 1

// solveList holds each instance and each outside solver once, since one may have a long text and thousands of solves.
type solveList struct {
	Version   int            `json:"version"`
	Instances []v1.Instance  `json:"instances"`
	Solvers   []v1.Solver    `json:"solvers,omitempty"`
	Rows      []solveListRow `json:"rows"`
}

type solveListRow struct {
	Entry
	Instance int `json:"instance"`
}

// WriteLedger writes the solve list: every solve with its outcome, as compressed JSON. It is how the
// report Job, which has no access to the API server, learns a Campaign's solves.
func WriteLedger(w io.Writer, entries []Entry) error {
	list := solveList{Version: solveListVersion, Rows: make([]solveListRow, len(entries))}
	for k, e := range entries {
		if k == 0 || !reflect.DeepEqual(&e.Solve.Instance, &entries[k-1].Solve.Instance) {
			list.Instances = append(list.Instances, e.Solve.Instance)
		}
		if s := e.Solve.Solver(); s != nil && solverNamed(s.Name, list.Solvers) == nil {
			list.Solvers = append(list.Solvers, *s)
		}
		e.Solve.Instance, e.Solve.Solvers = v1.Instance{}, nil
		list.Rows[k] = solveListRow{Entry: e, Instance: len(list.Instances) - 1}
	}
	compressed := gzip.NewWriter(w)
	if err := json.NewEncoder(compressed).Encode(list); err != nil {
		return fmt.Errorf("writing the list of solves: %w", err)
	}
	return compressed.Close()
}

// ReadLedger reads a solve list that [WriteLedger] wrote.
func ReadLedger(r io.Reader) ([]Entry, error) {
	var list solveList
	plain, err := gzip.NewReader(r)
	if err == nil {
		err = json.NewDecoder(plain).Decode(&list)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the list of solves: %w", err)
	}
	if list.Version != solveListVersion {
		return nil, fmt.Errorf("the list of solves has version %d, and this release reads version %d", list.Version, solveListVersion)
	}
	entries := make([]Entry, len(list.Rows))
	for k, row := range list.Rows {
		if row.Instance < 0 || row.Instance >= len(list.Instances) {
			return nil, fmt.Errorf("the list of solves lacks the instance of %s", row.Name)
		}
		entries[k] = row.Entry
		entries[k].Solve.Instance, entries[k].Solve.Solvers = list.Instances[row.Instance], solverNamed(row.Solve.Method, list.Solvers)
	}
	return entries, nil
}
