package solver

import (
	"context"
	"errors"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver/internal/search"
)

// paperMethods lists the methods of Brandstetter and Sinnl that this package offers.
func paperMethods() []method {
	var methods []method
	for name := range strings.FieldsSeq("A1-B A1-P A1-PH A2-B A2-P A2-PH A3-B A3-P A3-PH R RN RNL") {
		only := pcenter.SumAbsoluteRegret
		if name[0] == 'R' {
			only = pcenter.MaxRelativeRegret
		}
		methods = append(methods, method{name: name, only: only, solve: func(context.Context, *search.Run) error {
			return errors.New("not implemented yet")
		}})
	}
	return methods
}
