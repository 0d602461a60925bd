package pcsc

import (
	"context"
	"errors"
	"slices"
	"time"
)

// serviceRetry is the pause between looks for a service that is absent, and so
// cannot be waited on.
const serviceRetry = time.Second

// State is the readers at one moment, or the reason that there are none.
type State struct {
	Readers []Reader
	Err     error
}

func (s State) equal(other State) bool {
	if s.Err != nil && other.Err != nil {
		return s.Err.Error() == other.Err.Error()
	}
	return s.Err == nil && other.Err == nil && slices.EqualFunc(s.Readers, other.Readers, Reader.Equal)
}

// Watch sends the state of the readers at once and after each change, until
// ctx ends and the channel closes. It outlives an unplugged reader and a
// restarted service.
func Watch(ctx context.Context, service Service) <-chan State {
	states := make(chan State)
	go func() {
		defer close(states)
		var sent *State
		for ctx.Err() == nil {
			readers, err := service.Readers()
			state := State{Readers: readers, Err: err}
			if sent == nil || !sent.equal(state) {
				select {
				case states <- state:
					sent = &state
				case <-ctx.Done():
					return
				}
			}
			awaitChange(ctx, service, state)
		}
	}()
	return states
}

func awaitChange(ctx context.Context, service Service, state State) {
	serviceAnswers := state.Err == nil || errors.Is(state.Err, ErrNoReader)
	if !serviceAnswers {
		pause(ctx, serviceRetry)
	} else if service.Wait(ctx, state.Readers) != nil {
		pause(ctx, serviceRetry/4)
	}
}

// pause sleeps, and reports whether ctx outlasted it.
func pause(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
