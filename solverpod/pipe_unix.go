//go:build unix

package solverpod

import (
	"io"
	"io/fs"
	"os"
	"syscall"
)

// polled returns a pipe in a form for which Go waits in its poller, and any other input as it is. A read of
// an inherited pipe blocks in the system. On one core, nothing else then runs for up to 10 ms.
func polled(input io.Reader) (reader io.Reader, undo func()) {
	file, ok := input.(*os.File)
	if !ok {
		return input, func() {}
	}
	if info, err := file.Stat(); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		return input, func() {}
	}
	descriptor, err := syscall.Dup(int(file.Fd()))
	if err != nil {
		return input, func() {}
	}
	syscall.CloseOnExec(descriptor)           // An outside solver must not inherit it.
	_ = syscall.SetNonblock(descriptor, true) // If that fails, reads block as before.
	pipe := os.NewFile(uintptr(descriptor), file.Name())
	return pipe, func() {
		_ = syscall.SetNonblock(descriptor, false) // Another process may read the pipe next.
		_ = pipe.Close()
	}
}
