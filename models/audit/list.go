package audit

import (
	"context"
	"strings"
	"time"

	"github.com/google/uuid"

	"gatehouse/internal/plain"
	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/store"
	"gatehouse/models/page"
)

// Filter narrows the audit log.
type Filter struct {
	page.Request
	EventID       string         `query:"event_id"`
	Type          event.Type     `query:"event_type"`
	Category      event.Category `query:"category"`
	UserID        string         `query:"user_id" doc:"Events in which this user is the actor or the target."`
	TargetID      string         `query:"target_id" doc:"Events in which this user is the target."`
	Changes       bool           `query:"changes" doc:"Only changes to accounts and their access."`
	CorrelationID string         `query:"correlation_id"`
	From          string         `query:"from" doc:"An RFC 3339 time, or a date meaning the start of that day in UTC."`
	To            string         `query:"to" doc:"An RFC 3339 time, or a date meaning the end of that day in UTC."`
}

var list = page.List{
	Columns:     columns,
	From:        "auth_events e",
	Sorts:       map[string]string{"occurred_at": "e.occurred_at"},
	Tie:         "e.seq",
	DefaultSort: "-occurred_at",
}

// List returns a page of events, newest first.
func List(ctx context.Context, db *store.DB, actor access.Actor, f Filter) (page.Of[Entry], error) {
	if err := actor.Require(access.ReadAudit); err != nil {
		return page.Of[Entry]{}, err
	}
	where, err := f.where(actor.OrgID)
	if err != nil {
		return page.Of[Entry]{}, err
	}
	entries, err := store.Read(ctx, db, actor.OrgID, func(tx *store.Tx) (page.Of[Entry], error) {
		return page.Fetch[Entry](tx, list, where, f.Request)
	})
	if actor.Masked() {
		for i := range entries.Items {
			entries.Items[i].mask()
		}
	}
	return entries, err
}

// ListFor is List for the events in which one user is the actor or the target.
func ListFor(ctx context.Context, db *store.DB, actor access.Actor, user uuid.UUID, f Filter) (page.Of[Entry], error) {
	f.UserID = user.String()
	entries, err := List(ctx, db, actor, f)
	if err != nil || len(entries.Items) > 0 {
		return entries, err
	}
	return store.Read(ctx, db, actor.OrgID, func(tx *store.Tx) (page.Of[Entry], error) { return entries, tx.RequireUser(user) })
}

func (f Filter) where(org uuid.UUID) (where store.Where, err error) {
	problems := fault.Fields{}
	where.And("e.org_id = ?", org)
	if f.Type != "" {
		where.And("e.event_type = ?", f.Type)
	}
	if f.EventID != "" {
		id, err := uuid.Parse(f.EventID)
		problems.Check(err == nil, "event_id", "This is not an event's id.")
		where.And("e.id = ?", id)
	}
	if f.Category != "" {
		types := f.Category.Types()
		problems.Check(len(types) > 0, "category", "There is no such category.")
		where.And("e.event_type = ANY(?)", types)
	}
	if f.UserID != "" {
		id, err := uuid.Parse(f.UserID)
		problems.Check(err == nil, "user_id", "This is not a user's id.")
		where.And("e.actor_user_id = ? OR e.target_user_id = ?", id, id)
	}
	if f.TargetID != "" {
		id, err := uuid.Parse(f.TargetID)
		problems.Check(err == nil, "target_id", "This is not a user's id.")
		where.And("e.target_user_id = ?", id)
	}
	if f.Changes {
		where.And("e.event_type = ANY(?)", event.Changes())
	}
	if f.CorrelationID != "" {
		where.And("e.correlation_id = ?", plain.Line(f.CorrelationID))
	}
	if f.From != "" {
		start, _ := span(f.From, "from", problems)
		where.And("e.occurred_at >= ?", start)
	}
	if f.To != "" {
		_, end := span(f.To, "to", problems)
		where.And("e.occurred_at <= ?", end)
	}
	return where, problems.Err()
}

// span returns the first and last instant that text covers.
func span(text, field string, problems fault.Fields) (start, end time.Time) {
	// An offset's unescaped + arrives as a space.
	text = strings.ReplaceAll(strings.TrimSpace(text), " ", "+")
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day, day.AddDate(0, 0, 1).Add(-time.Microsecond)
	}
	instant, err := time.Parse(time.RFC3339, text)
	problems.Check(err == nil, field, "Use a date such as 2026-01-31, or an RFC 3339 time.")
	return instant, instant
}
