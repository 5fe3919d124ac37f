package launcher

// The launcher as a program.

import (
	"context"
	"encoding/gob"
	"errors"
	"io"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"

	"nestsolve.dev/nestsolve/internal/base/delay"
)

// dialInterval is the pause between two tries at the socket.
const dialInterval = 100 * time.Millisecond

// Serve runs the command that it reads from in, and writes its events to out and a copy of its output to log.
// It takes over the process: it changes its environment and its directory, and waits for all its children.
func Serve(in io.Reader, out, log io.Writer) error {
	// Only the end of the input stops a solver, so that a signal cannot leave one running unwatched.
	// Ignored signals would be inherited.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE)
	defer signal.Stop(caught)

	var command Command
	if err := gob.NewDecoder(in).Decode(&command); err != nil {
		return err
	}
	asked, events := make(chan struct{}), make(chan Event, 1)
	go func() {
		_, _ = io.Copy(io.Discard, in)
		close(asked)
	}()
	go func() {
		events <- run(command, asked, events, log)
	}()
	var err error
	for encoder := gob.NewEncoder(out); ; {
		event := <-events
		if err == nil {
			err = encoder.Encode(event)
		}
		if event.Exit != nil {
			return err
		}
	}
}

// Sidecar serves the first command that a Unix socket offers. It returns only once it is told to stop, because
// the kubelet would start it again.
func Sidecar(socket string, log io.Writer) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	for {
		if conn, err := new(net.Dialer).DialContext(ctx, "unix", socket); err == nil {
			err = errors.Join(Serve(conn, conn, log), conn.Close())
			<-ctx.Done()
			return err
		}
		if !delay.Sleep(ctx, dialInterval) {
			return nil
		}
	}
}

// Install copies the running program to a path, for another container to run.
func Install(path string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	if err := os.WriteFile(path, program, 0o755); err != nil {
		return err
	}
	return os.Chmod(path, 0o755) // The other container has another user, whatever the umask.
}
