package solverpod

// The JSON checkpoint: a record with the best plan and bounds so far. For a method without a search state it is
// all that a later attempt has. With a search state it is for people, and a later attempt takes only its plan.

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"math"
	"strings"

	"nestsolve.dev/nestsolve/internal/result/restore"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
	"nestsolve.dev/nestsolve/store"
)

const maxCheckpointBytes = 1 << 30

var (
	errNoCheckpoint = errors.New("stopped before the end, and the latest checkpoint could not be kept")
	// blankChecksum stands in for a checkpoint's checksum while that is computed.
	blankChecksum = strings.Repeat("0", 2*sha256.Size)
)

// checkpoint is the work of earlier attempts that left no search state.
type checkpoint struct {
	record *store.Result
	// state is the record in the solver's form. Its radii were evaluated again. Its status, its value
	// and which optima it calls proven are unchecked, and combine does not use them.
	state *solver.Result
}

// writesCheckpoint reports whether the JSON checkpoint is this process's. Of several workers it is the first one's.
// An outside solver has none.
func (a *attempt) writesCheckpoint() bool { return a.task.Worker == 0 && a.task.Solve.Solver() == nil }

func (a *attempt) saveCheckpoint(ctx context.Context, state *solver.Result) error {
	if !a.writesCheckpoint() {
		return nil
	}
	// A checkpoint is never drawn.
	problem, in := a.problem, *a.problem.Instance
	in.Layout, problem.Instance = nil, &in
	record := a.record(problem, state)
	record.Status, record.Checkpoint = store.Interrupted, &store.Checkpoint{SHA256: blankChecksum}
	if a.options.Checkpoints != nil {
		if record.Checkpoint.SearchState = a.stateFolder(); a.earlier != nil {
			record.Checkpoint.Earlier = a.earlier.record
		}
	}
	data, err := record.Encode()
	if err != nil {
		return err
	}
	at := bytes.LastIndex(data, []byte(blankChecksum)) // It is the record's last field.
	copy(data[at:], checksum(data, at))
	if err := a.putScratch(ctx, store.CheckpointKey(a.key), data); err != nil {
		return err
	}
	a.hasCheckpoint.Store(true)
	return nil
}

// checksum returns the checksum of a stored record, whose own begins at an index.
func checksum(data []byte, at int) string {
	hash := sha256.New()
	hash.Write(data[:at])
	hash.Write([]byte(blankChecksum))
	hash.Write(data[at+len(blankChecksum):])
	return hex.EncodeToString(hash.Sum(nil))
}

// loadCheckpoint resumes from the JSON checkpoint, if there is one that is intact and fits the problem.
func (a *attempt) loadCheckpoint(ctx context.Context) error {
	if !a.writesCheckpoint() {
		return nil
	}
	key := store.CheckpointKey(a.key)
	data, err := a.store.Get(ctx, key, maxCheckpointBytes)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err == nil:
		err = a.resumeFrom(data)
	case !errors.Is(err, store.ErrTooLarge):
		return storageUnavailable(err)
	}
	a.hasCheckpoint.Store(true)
	if a.resumed = err == nil; !a.resumed {
		a.logf("the checkpoint %s is set aside: %v", a.store.Locate(key), err)
	}
	return nil
}

// resumeFrom sets the starting plan and a.earlier from a stored checkpoint. With an error it sets neither.
func (a *attempt) resumeFrom(data []byte) error {
	record, err := store.Decode(data)
	if err != nil {
		return err
	}
	about := record.Checkpoint
	if about != nil {
		at := bytes.LastIndex(data, []byte(about.SHA256))
		if len(about.SHA256) != len(blankChecksum) || at < 0 || checksum(data, at) != about.SHA256 {
			return errors.New("it is damaged: its checksum does not match")
		}
	}
	latest, err := a.restore(record)
	if err != nil {
		return err
	}
	switch {
	case about == nil || about.SearchState == "":
		a.earlier = latest
	case about.Earlier != nil:
		if a.earlier, err = a.restore(about.Earlier); err != nil {
			return err
		}
	}
	if a.options.Start = latest.state.Plan; a.earlier != nil && a.options.Proof {
		a.earlier.dropBounds()
	}
	return nil
}

func (a *attempt) restore(record *store.Result) (*checkpoint, error) {
	switch {
	case record.Problem != a.problemHash:
		return nil, errors.New("it belongs to another problem")
	case record.Seconds < 0:
		return nil, errors.New("its time is negative")
	}
	state, err := restore.Result(a.problem, record)
	if err != nil {
		return nil, err
	}
	return &checkpoint{record: record, state: state}, nil
}

// dropBounds leaves a checkpoint its plans, and nothing that rests on its bounds. The earlier attempts have
// left no refutations, so this attempt's proof does not cover those.
func (c *checkpoint) dropBounds() {
	state := c.state
	state.Bound, state.Stats.RootBound = 0, math.NaN()
	for h := range state.Periods {
		state.Periods[h].Own.Bound = 0
	}
	switch state.Objective { // The solver refuses any other.
	case pcenter.SumAbsoluteRegret:
		for k := range state.History {
			state.History[k].Bound = 0
		}
	case pcenter.MaxRelativeRegret:
		state.History = nil // Its values were taken against the own bounds.
	}
}

// initialState returns the state of a solve that has no plan and no bound yet.
func initialState(problem pcenter.Problem, method string) *solver.Result {
	state := &solver.Result{Method: method, Objective: problem.Objective, Value: math.Inf(1), Stats: solver.Stats{RootBound: math.NaN()}}
	for _, count := range problem.Schedule {
		state.Periods = append(state.Periods, solver.Period{Facilities: count, Radius: math.Inf(1), Worst: -1, Own: solver.Own{Radius: math.Inf(1)}})
	}
	return state
}
