package store

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/uuid"
)

func TestSharedAnswersEachCallerFromAfterTheyAsked(t *testing.T) {
	type answer struct{ question, round int64 }
	var rounds atomic.Int64
	shared := Shared[int64, answer]{Run: func(_ context.Context, _ *DB, _ uuid.UUID, questions []int64) (answers []answer, _ error) {
		round := rounds.Add(1)
		for _, q := range questions {
			answers = append(answers, answer{q, round})
		}
		return answers, nil
	}}
	db := &DB{}
	var callers sync.WaitGroup
	for caller := range int64(3 * mostInRound) {
		callers.Go(func() {
			for n := range int64(50) {
				question, begun := caller*1000+n, rounds.Load()
				got, err := shared.Ask(t.Context(), db, uuid.Nil, question)
				if err != nil || got.question != question || got.round <= begun {
					t.Errorf("question %d, asked after round %d began, got %+v and %v", question, begun, got, err)
				}
			}
		})
	}
	callers.Wait()
}

func TestAStalledRoundHoldsUpOnlyItsOwnCallers(t *testing.T) {
	stalled, release, broken := make(chan struct{}), make(chan struct{}), errors.New("the connection broke")
	shared := Shared[bool, bool]{Run: func(_ context.Context, _ *DB, _ uuid.UUID, stalls []bool) ([]bool, error) {
		if stalls[0] {
			stalled <- struct{}{}
			<-release
			return nil, broken
		}
		return stalls, nil
	}}
	db := &DB{}
	var callers sync.WaitGroup
	for range cap(shared.line(db, uuid.Nil).running) {
		callers.Go(func() {
			if _, err := shared.Ask(t.Context(), db, uuid.Nil, true); !errors.Is(err, broken) {
				t.Errorf("a failed round gave %v", err)
			}
		})
		<-stalled
	}
	if _, err := shared.Ask(t.Context(), db, uuid.Nil, false); err != nil {
		t.Error(err)
	}
	close(release)
	callers.Wait()
}

func TestARoundThatMissesAnAnswerGivesNone(t *testing.T) {
	shared := Shared[int, int]{Run: func(context.Context, *DB, uuid.UUID, []int) ([]int, error) { return nil, nil }}
	if _, err := shared.Ask(t.Context(), &DB{}, uuid.Nil, 1); err == nil {
		t.Error("there was no error")
	}
}
