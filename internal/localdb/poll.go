package localdb

import (
	"context"
	"errors"
	"time"
)

const pollInterval = 20 * time.Millisecond

var errOutOfPatience = errors.New("waited too long")

// poll calls done until it reports true or fails, or the context ends.
func poll(ctx context.Context, done func() (bool, error)) error {
	for {
		if ok, err := done(); ok || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pollInterval):
		}
	}
}

// pollFor is like poll, but gives up with errOutOfPatience.
func pollFor(ctx context.Context, patience time.Duration, done func() (bool, error)) error {
	ctx, cancel := context.WithTimeoutCause(ctx, patience, errOutOfPatience)
	defer cancel()
	return poll(ctx, done)
}
