//go:build !linux && !darwin

package highs

import "fmt"

func open(string) (binder, error) {
	return nil, fmt.Errorf("this system %w: HiGHS is loaded on Linux and macOS only", errUnfit)
}

func callbackAddress() uintptr { return 0 }
