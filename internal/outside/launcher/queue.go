package launcher

// Events wait here for their reader, so that a solver's writes do not block while its plans are evaluated.

const (
	// QueueBytes is the most memory that waiting events hold. It has room for all that a solver may write, unless that
	// comes in several hundred thousand pieces. Beyond it the solver's writes block.
	QueueBytes = MaxOutputBytes + 32<<20
	// eventBytes is the memory of a waiting event beside its output.
	eventBytes = 128
)

// queue passes on the events of in, in their order, and holds up to about limit bytes of them.
func queue(in <-chan Event, limit int) <-chan Event {
	out := make(chan Event)
	go func() {
		defer close(out)
		var waiting []Event
		for held := 0; in != nil || len(waiting) > 0; {
			var first Event
			from, to := in, out
			if held >= limit {
				from = nil
			}
			if len(waiting) == 0 {
				to = nil
			} else {
				first = waiting[0]
			}
			select {
			case event, more := <-from:
				if more {
					waiting, held = append(waiting, event), held+eventBytes+len(event.Output)
				} else {
					in = nil
				}
			case to <- first:
				waiting[0] = Event{}
				waiting, held = waiting[1:], held-eventBytes-len(first.Output)
			}
		}
	}()
	return out
}
