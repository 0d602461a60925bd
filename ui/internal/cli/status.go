package cli

import (
	"errors"
	"fmt"
	"syscall"

	"farescope/decoders"
)

// Status is the exit status of a command.
type Status int

// The exit statuses, which scripts rely on.
const (
	StatusPass      Status = 0
	StatusFail      Status = 1 // the thing inspected is faulty or rejected
	StatusUsage     Status = 2 // wrong usage, a refused command, or unreadable input
	StatusDevice    Status = 3 // no service, reader, card or reply
	StatusUndecided Status = 4
)

// exit carries a status out of a command. Any other error is StatusUsage.
type exit struct {
	status Status
	cause  error // nil when the output has already said it all
}

func (e exit) Error() string {
	if e.cause == nil {
		return fmt.Sprintf("exit status %d", e.status)
	}
	return e.cause.Error()
}

func (e exit) Unwrap() error { return e.cause }

// Exit ends a command with a status and no further message.
func Exit(status Status) error {
	if status == StatusPass {
		return nil
	}
	return exit{status: status}
}

// ExitFor ends a command with the status of a verdict.
func ExitFor(verdict decoders.Verdict) error {
	switch verdict {
	case decoders.Pass:
		return nil
	case decoders.Fail:
		return Exit(StatusFail)
	default:
		return Exit(StatusUndecided)
	}
}

// AfterWriting is ExitFor, unless writing the result failed. A reader that
// stopped reading does not change the verdict.
func AfterWriting(err error, verdict decoders.Verdict) error {
	if err != nil && !isClosedPipe(err) {
		return err
	}
	return ExitFor(verdict)
}

// DeviceTrouble marks an error as one of hardware or the network.
func DeviceTrouble(cause error) error { return exit{status: StatusDevice, cause: cause} }

// outcome gives a command's status, and the error to print if there is one.
func outcome(err error) (Status, error) {
	if err == nil || isClosedPipe(err) {
		return StatusPass, nil
	}
	if known, ok := errors.AsType[exit](err); ok {
		return known.status, known.cause
	}
	return StatusUsage, err
}

func isClosedPipe(err error) bool {
	const windowsPipeClosing, windowsPipeEnded = syscall.Errno(232), syscall.Errno(109)
	return errors.Is(err, syscall.EPIPE) || errors.Is(err, windowsPipeClosing) || errors.Is(err, windowsPipeEnded)
}
