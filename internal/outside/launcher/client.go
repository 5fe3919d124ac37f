package launcher

// The other end: how a solver process reaches a launcher.

import (
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// Argument makes the nestsolve program call [Serve] on its standard input and output.
const Argument = "launch"

// acceptTimeout is how long the launcher of a container that has started may take to connect.
const acceptTimeout = 2 * time.Minute

// Client is a connection to a launcher that has been given its command.
type Client struct {
	// Events is closed after the last one. If that has no Exit, the launcher was killed.
	Events <-chan Event
	// Stop asks the launcher to stop the solver.
	Stop func()

	release func()
}

// Close stops the solver, and returns once it has ended.
func (c *Client) Close() {
	c.Stop()
	for range c.Events { //nolint:revive // The launcher waits until its events are read.
	}
	c.release()
}

// Start runs a command under a launcher that is a child process. The running program must serve [Argument].
// The command gets the environment without the storage credentials.
func Start(ctx context.Context, command Command) (*Client, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	// The launcher must outlive ctx, to end the solver's processes.
	child := exec.CommandContext(context.WithoutCancel(ctx), self, Argument)
	child.SysProcAttr = ownGroup()
	child.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "AWS_") || strings.HasPrefix(variable, "NESTSOLVE_")
	})
	in, inErr := child.StdinPipe()
	out, outErr := child.StdoutPipe()
	if err = cmp.Or(inErr, outErr); err == nil {
		err = child.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting the launcher: %w", err)
	}
	return connect(command, in, out, func() { _ = in.Close() }, func() { _ = child.Wait() }), nil
}

// Accept runs a command under the launcher of another container, which connects to a Unix socket. The socket is
// gone before the solver starts, so that cannot connect too.
func Accept(ctx context.Context, socket string, command Command) (*Client, error) {
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: socket})
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	var conn *net.UnixConn
	if err = errors.Join(os.Chmod(socket, 0o666), listener.SetDeadline(time.Now().Add(acceptTimeout))); err == nil {
		conn, err = listener.AcceptUnix()
	}
	_ = listener.Close()
	if err != nil {
		return nil, fmt.Errorf("waiting for the solver's container: %w", err)
	}
	return connect(command, conn, conn, func() { _ = conn.CloseWrite() }, func() { _ = conn.Close() }), nil
}

func connect(command Command, in io.Writer, out io.Reader, stop, release func()) *Client {
	events := make(chan Event)
	_ = gob.NewEncoder(in).Encode(command) // If it fails, no event follows.
	go func() {
		defer close(events)
		for decoder := gob.NewDecoder(out); ; {
			var event Event
			if decoder.Decode(&event) != nil {
				return
			}
			if events <- event; event.Exit != nil {
				return
			}
		}
	}()
	return &Client{Events: queue(events, QueueBytes), Stop: stop, release: release}
}
