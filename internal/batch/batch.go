// Package batch is the protocol between a runner and a solver process that makes several solves, one
// after another. The runner sends a [Spec] with the task, and reads a [Line] from each line of the output.
//
// Nothing else passes from the operator to a running pod. So it is the pod that decides to give back
// the solves that it has not started, and says so in its log.
//
// An upgraded operator reads the pods of the release before it. Add fields, and change none.
package batch

import (
	"encoding/json"
	"reflect"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// ReasonConfigMapMissing says that a mounted ConfigMap key has no file. A pod with several solves
// starts without it, so that it holds up only the solves that need it.
const ReasonConfigMapMissing = "ConfigMapMissing"

// The reason and the message for a solve that misses its deadline. The process gives them, or a local run
// does if the process no longer answers.
const (
	ReasonOverdue  = "DeadlineExceeded"
	MessageOverdue = "the solver was still running long after its time limit"
)

// Spec makes a task the first of a batch.
type Spec struct {
	// Name is the name of the task's own solve.
	Name string `json:"name"`
	// Next are the solves that follow. Use [Spec.Append] and [Spec.Solves].
	Next []Solve `json:"next,omitempty"`
	// Open says that further tasks follow on standard input, until that is closed.
	Open bool `json:"open,omitempty"`

	// The process starts no further solve once one has run for SolveTime, or all have for PodTime.
	// 0 is no limit.
	SolveTime time.Duration `json:"solveTime,omitempty"`
	PodTime   time.Duration `json:"podTime,omitempty"`

	// Scratch is a folder for the fetched files that later solves need. Where empty, they are fetched again.
	Scratch string `json:"scratch,omitempty"`
}

// Solve is a solve with the name of its NestedSolve.
type Solve struct {
	Name string `json:"name"`
	v1.Solve
}

// Append adds a solve that follows previous. If the two have the same instance, it is not repeated.
func (s *Spec) Append(previous v1.Solve, next Solve) {
	if reflect.DeepEqual(previous.Instance, next.Instance) {
		next.Instance = v1.Instance{}
	}
	s.Next = append(s.Next, next)
}

// Solves returns the task's own solve and those that follow, each with its instance. A nil Spec adds none.
func (s *Spec) Solves(first v1.Solve) []Solve {
	if s == nil {
		return []Solve{{Solve: first}}
	}
	solves := append([]Solve{{Name: s.Name, Solve: first}}, s.Next...)
	for k := 1; k < len(solves); k++ {
		if reflect.ValueOf(solves[k].Instance).IsZero() {
			solves[k].Instance = solves[k-1].Instance
		}
	}
	return solves
}

// Line is the state of the solve that a process is at. Each line stands alone, so the newest says where
// the process is. Outside a batch it has only the summary.
type Line struct {
	// Solve is the solve's name, and Index its position in the batch, from 0.
	Solve string `json:"solve,omitempty"`
	Index int    `json:"index,omitempty"`
	v1.Summary
	// Exit is set on a solve's last line. It is the code with which a process for that solve alone would exit.
	Exit *int `json:"exit,omitempty"`
	// Last says that the process will start no further solve.
	Last bool `json:"last,omitempty"`
}

// ParseLine reads one line of output. It reports false for a note, a crash report or a part of a line.
func ParseLine(text string) (line Line, ok bool) {
	if !strings.HasPrefix(text, "{") || json.Unmarshal([]byte(text), &line) != nil {
		return Line{}, false
	}
	return line, line != Line{} && line.Index >= 0
}

// NotePrefix begins each line of a solve's notes. It tells whose they are, and keeps text from an
// instance from being read as a [Line].
func NotePrefix(solve string) string { return solve + ": " }
