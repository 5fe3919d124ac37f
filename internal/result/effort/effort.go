// Package effort says how the time of a result was spent, where that is not one run on one core.
package effort

import (
	"fmt"
	"strings"

	"nestsolve.dev/nestsolve/store"
)

// Kind separates results whose times do not compare. The zero value is one run of one worker.
type Kind struct {
	// Workers is the number that was asked for, or 0 for one.
	Workers int
	// Continued says that the solve went on from one that had ended.
	Continued bool
}

// Of returns the kind of a result.
func Of(r *store.Result) Kind {
	kind := Kind{Continued: r.ContinuedFromSeconds > 0}
	if r.Workers != nil && r.Workers.Requested > 1 {
		kind.Workers = r.Workers.Requested
	}
	return kind
}

// Plain reports whether the kind is one run of one worker.
func (k Kind) Plain() bool { return k == Kind{} }

// Label adds the kind to a name, as in "cover, 16 workers".
func (k Kind) Label(name string) string {
	if k.Workers > 0 {
		name += fmt.Sprintf(", %d workers", k.Workers)
	}
	if k.Continued {
		name += ", continued"
	}
	return name
}

// Describe returns sentences on a result's workers, on the solve that it continued, and on its total
// CPU time. They are empty for a plain result.
func Describe(r *store.Result) string {
	kind := Of(r)
	if kind.Plain() {
		return ""
	}
	var out strings.Builder
	if kind.Workers > 0 {
		if r.Workers.Joined != kind.Workers {
			fmt.Fprintf(&out, "%d of ", r.Workers.Joined)
		}
		fmt.Fprintf(&out, "%d workers took part in the solve. ", kind.Workers)
	}
	if kind.Continued {
		fmt.Fprintf(&out, "The solve continued one that had stopped after %.2f s. ", r.ContinuedFromSeconds)
	}
	fmt.Fprintf(&out, "In total it took %.2f s of wall-clock time and %.2f s of CPU time.", r.Seconds, r.CPUSeconds)
	return out.String()
}
