package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
)

// journal keeps measurements in a file, one JSON object a line, so that a run can be resumed.
// Without a path it keeps nothing.
type journal struct {
	path    string
	entries []entry
}

type entry struct {
	task
	measurement
}

func openJournal(path string) (*journal, error) {
	j := &journal{path: path}
	if path == "" {
		return j, nil
	}
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for line := range bytes.Lines(text) {
		var e entry
		if err := json.Unmarshal(line, &e); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, len(j.entries)+1, err)
		}
		j.entries = append(j.entries, e)
	}
	return j, nil
}

func (j *journal) find(t task) (measurement, bool) {
	for _, e := range j.entries {
		if reflect.DeepEqual(e.task, t) {
			return e.measurement, true
		}
	}
	return measurement{}, false
}

func (j *journal) add(t task, m measurement) error {
	if j.path == "" {
		return nil
	}
	j.entries = append(j.entries, entry{t, m})
	file, err := os.OpenFile(j.path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(file).Encode(entry{t, m}), file.Close())
}
