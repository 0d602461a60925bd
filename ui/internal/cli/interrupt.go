package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// UntilInterrupted gives a context that Ctrl-C ends, for a command that runs
// until then or has something to say first. A second Ctrl-C kills the process;
// in other commands the first does.
func UntilInterrupted(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
