package launcher

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestQueueKeepsTheOrderAndHoldsNoMoreThanItsLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const events, room = 10, 3
		in := make(chan Event, events)
		for k := range events {
			in <- Event{Elapsed: time.Duration(k), Output: make([]byte, 1000)}
		}
		close(in)
		out, read := queue(in, room*(1000+eventBytes)), 0
		for synctest.Wait(); read < events; synctest.Wait() {
			if want := max(events-read-room, 0); len(in) != want {
				t.Errorf("after %d events, %d are held back, want %d", read, len(in), want)
			}
			if event := <-out; event.Elapsed != time.Duration(read) {
				t.Errorf("event %d is %d", read, event.Elapsed)
			}
			read++
		}
		if _, more := <-out; more {
			t.Error("the queue does not end")
		}
	})
}
