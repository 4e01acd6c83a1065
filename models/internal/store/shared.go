package store

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"time"

	"github.com/google/uuid"

	"gatehouse/internal/database"
	"gatehouse/models/fault"
)

const (
	mostInRound = 100
	// roundPatience is how long a round waits for an earlier one, so that a stalled query holds up nobody else.
	roundPatience = 20 * time.Millisecond
	roundTimeout  = 30 * time.Second
)

var errUnanswered = errors.New("a shared statement did not answer each of its questions")

// Routine marks work that runs often, and whose best plans do not depend on its
// values. Its statements are planned once for each connection.
func Routine(ctx context.Context) context.Context { return database.Routine(ctx) }

// Shared is a statement that requests share. Those that arrive while it is running
// go together in the next round, and an idle server runs it for one at once.
//
// Nothing is cached: a round starts after the last of its questions was asked, so
// each answer reflects everything that had committed by then.
type Shared[Q, A any] struct {
	// Run returns an answer for each question, in their order. No question may make it fail.
	Run func(ctx context.Context, db *DB, org uuid.UUID, questions []Q) ([]A, error)
}

type round[Q, A any] struct {
	questions []Q
	answers   []A
	err       error
	done      chan struct{}
}

// line is where one organisation's questions gather.
type line[Q, A any] struct {
	mu      sync.Mutex
	open    *round[Q, A]
	running chan struct{}
}

type lineKey[Q, A any] struct {
	of  *Shared[Q, A]
	org uuid.UUID
}

// Ask returns the answer to one question. Before the organisation is known, org is uuid.Nil.
func (s *Shared[Q, A]) Ask(ctx context.Context, db *DB, org uuid.UUID, question Q) (answer A, _ error) {
	l := s.line(db, org)
	r, place := l.join(question)
	if place == 0 {
		l.lead(ctx, r, func(ctx context.Context) ([]A, error) { return s.Run(ctx, db, org, r.questions) })
	}
	select {
	case <-r.done:
	case <-ctx.Done():
		return answer, fault.Unavailable(ctx.Err())
	}
	switch {
	case r.err != nil:
		return answer, r.err
	case len(r.answers) != len(r.questions):
		return answer, errUnanswered
	}
	return r.answers[place], nil
}

func (s *Shared[Q, A]) line(db *DB, org uuid.UUID) *line[Q, A] {
	key := lineKey[Q, A]{s, org}
	held, known := db.cache.Load(key)
	if !known {
		held, _ = db.cache.LoadOrStore(key, &line[Q, A]{running: make(chan struct{}, max(1, runtime.GOMAXPROCS(0)/2))})
	}
	return held.(*line[Q, A])
}

func (l *line[Q, A]) join(question Q) (r *round[Q, A], place int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil || len(l.open.questions) == mostInRound {
		l.open = &round[Q, A]{done: make(chan struct{})}
	}
	l.open.questions = append(l.open.questions, question)
	return l.open, len(l.open.questions) - 1
}

func (l *line[Q, A]) size(r *round[Q, A]) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(r.questions)
}

// lead runs a round for everyone in it, whatever becomes of the leader's own request.
func (l *line[Q, A]) lead(ctx context.Context, r *round[Q, A], run func(context.Context) ([]A, error)) {
	defer close(r.done)
	select {
	case l.running <- struct{}{}:
		defer func() { <-l.running }()
	case <-time.After(roundPatience):
	}
	// Requests that have already arrived get to join. With none, yielding takes no time.
	for joined := 0; joined < l.size(r); {
		joined = l.size(r)
		runtime.Gosched()
	}
	l.mu.Lock()
	if l.open == r {
		l.open = nil
	}
	l.mu.Unlock()
	ctx, cancel := context.WithTimeout(Routine(context.WithoutCancel(ctx)), roundTimeout)
	defer cancel()
	r.answers, r.err = run(ctx)
}
