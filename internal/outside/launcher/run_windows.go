package launcher

import (
	"io"
	"syscall"
)

func ownGroup() *syscall.SysProcAttr { return nil }

func run(Command, <-chan struct{}, chan<- Event, io.Writer) Event {
	return Event{Exit: &Exit{Stop: NotStarted, Failure: "outside solvers need Linux or macOS: on Windows, run nestsolve in WSL"}}
}
