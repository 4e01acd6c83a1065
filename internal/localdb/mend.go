package localdb

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// mendOrGoElsewhere follows a complaint in PostgreSQL's own words.
const mendOrGoElsewhere = "mend that, or set DATABASE_URL to use another server"

// mendableError is a failure and what to do about it, on one line.
type mendableError struct {
	cause error
	mend  string
}

func withMend(cause error, mend string) error {
	return &mendableError{cause: cause, mend: mend}
}

func (e *mendableError) Error() string {
	return strings.ReplaceAll(e.cause.Error()+"; "+e.mend, "\n", " ")
}

func (e *mendableError) Unwrap() error { return e.cause }

// explain readies an error to leave the package. One that names no mend yet
// came from the file system.
func explain(ctx context.Context, err error, dir string) error {
	if ctx.Err() != nil {
		return withMend(fmt.Errorf("stopped waiting for PostgreSQL: %w", ctx.Err()), "try again")
	}
	if mendable, ok := errors.AsType[*mendableError](err); ok {
		return mendable
	}
	return withMend(err, fmt.Sprintf("make sure that %s is a folder this user owns, on a disk with room", dir))
}

// complaint picks out the line of a PostgreSQL program's output that says why
// it failed, and falls back on how it exited.
func complaint(output []byte, exit error) string {
	text := strings.TrimSpace(string(output))
	for line := range strings.Lines(text) {
		for _, severity := range []string{"PANIC:", "FATAL:", "error:"} {
			if _, reason, found := strings.Cut(line, severity); found {
				return strings.TrimSpace(reason)
			}
		}
	}
	if text == "" {
		return fmt.Sprint(exit)
	}
	return text[strings.LastIndexByte(text, '\n')+1:]
}
