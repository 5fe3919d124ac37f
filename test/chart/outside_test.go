package chart_test

import (
	"slices"
	"strings"
	"testing"
)

func TestOutsideSolvers(t *testing.T) {
	for settings, want := range map[string][]string{
		"": nil,
		// helm upgrade --reuse-values gives an earlier release none of the new defaults.
		"outsideSolvers=null":                                                  nil,
		"outsideSolvers.allowedImages={lab/*,a:1}":                             {"--allow-solver-image=lab/*", "--allow-solver-image=a:1", "--solver-user=65534"},
		"outsideSolvers.allowedImages={*},outsideSolvers.runAsUser=null":       {"--allow-solver-image=*", "--solver-user=65534"},
		"outsideSolvers.allowedImages={*},outsideSolvers.runAsUser=0":          {"--allow-solver-image=*", "--solver-user=0"},
		"outsideSolvers.allowedImages={*},outsideSolvers.runAsUser=1000680000": {"--allow-solver-image=*", "--solver-user=1000680000"},
	} {
		args := operatorPod(t, settings).Spec.Containers[0].Args
		if got := slices.DeleteFunc(args, func(arg string) bool { return !strings.Contains(arg, "solver-") }); !slices.Equal(got, want) {
			t.Errorf("with %q the operator gets %q, want %q", settings, got, want)
		}
	}
}
