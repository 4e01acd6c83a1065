package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"gatehouse/internal/telemetry"
)

// Lookup is Shared for a SECURITY DEFINER function that takes its questions as a
// JSON array, and the time, and returns a JSON answer or NULL for each.
type Lookup[Q comparable, A any] struct{ shared Shared[Q, []byte] }

// Answers are read with the mirror of Go 1.27's encoding/json/v2, for 4 to 5% more checks. Names match as they do
// in the rest of the program, and PostgreSQL repeats none.
var decoding = json.JoinOptions(json.MatchCaseInsensitiveNames(true), jsontext.AllowDuplicateNames(true))

// NewLookup returns the Lookup that calls the SQL function of that name.
func NewLookup[Q comparable, A any](function string) *Lookup[Q, A] {
	query := `SELECT ` + function + `($1, $2)`
	return &Lookup[Q, A]{Shared[Q, []byte]{Run: func(ctx context.Context, db *DB, _ uuid.UUID, questions []Q) ([][]byte, error) {
		return onceEach(questions, func(distinct []Q) (answers [][]byte, err error) {
			err = db.pool.SelectContext(ctx, &answers, query, JSON(distinct), db.Now())
			return answers, translate(err)
		})
	}}}
}

// onceEach asks equal questions once, since all of an application's requests come with the same key.
func onceEach[Q comparable, A any](questions []Q, ask func([]Q) ([]A, error)) ([]A, error) {
	var distinct []Q
	places := make([]int, len(questions))
	for i, q := range questions {
		if places[i] = slices.Index(distinct, q); places[i] < 0 {
			places[i], distinct = len(distinct), append(distinct, q)
		}
	}
	found, err := ask(distinct)
	if err != nil || len(found) != len(distinct) {
		return nil, cmp.Or(err, errUnanswered)
	}
	answers := make([]A, len(questions))
	for i, place := range places {
		answers[i] = found[place]
	}
	return answers, nil
}

// Find returns nil when the function found nothing.
func (l *Lookup[Q, A]) Find(ctx context.Context, db *DB, question Q) (found *A, _ error) {
	defer telemetry.Step(ctx, "database query")()
	answer, err := l.shared.Ask(ctx, db, uuid.Nil, question)
	if err != nil || answer == nil {
		return nil, err
	}
	err = json.Unmarshal(answer, &found, decoding)
	return found, err
}
