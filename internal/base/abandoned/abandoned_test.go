package abandoned

import (
	"testing"
	"testing/synctest"
)

func TestAGoroutineCountsUntilItFinishes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		finished := make(chan error)
		Add(finished)
		Add(finished)
		for left := 2; left > 0; left-- {
			if synctest.Wait(); !Any() {
				t.Errorf("none is counted while %d run", left)
			}
			finished <- nil
		}
		if synctest.Wait(); Any() {
			t.Error("one is counted after all have finished")
		}
	})
}
