package policy

import (
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/assurance"
	"gatehouse/models/internal/store"
	"gatehouse/models/setting"
	"gatehouse/models/user"
)

// Question asks whether someone may do something to a record.
type Question struct {
	UserID     *uuid.UUID    `json:"user_id,omitempty" doc:"The caller by default. Asking about another needs the right to read them."`
	Resource   string        `json:"resource"`
	Action     string        `json:"action"`
	RecordID   string        `json:"record_id,omitempty"`
	Attributes access.Record `json:"attributes,omitempty" doc:"The record's, such as amount, branch, owner_id or assignee_id."`
}

// Check answers a question. Someone who cannot hold a session may do nothing.
func Check(ctx context.Context, db *store.DB, actor access.Actor, q Question) (access.Decision, error) {
	if err := actor.RequireStage(access.Authenticated); err != nil {
		return access.Decision{}, err
	}
	subject := actor
	if q.UserID != nil && *q.UserID != actor.UserID {
		u, err := user.GetStanding(ctx, db, actor, *q.UserID)
		if err != nil || !u.MayHoldSessions() {
			return access.Decision{Reason: "The account is " + string(u.Status) + "."}, err
		}
		s, err := store.Read(ctx, db, actor.OrgID, setting.Load)
		if err != nil {
			return access.Decision{}, err
		}
		subject = access.Actor{Rights: u.Rights, MFA: s.Weigh(assurance.Evidence{}, u.Rights, db.Now())}
	}
	record := access.Record{}
	maps.Copy(record, q.Attributes)
	if q.RecordID != "" {
		record[access.RecordID] = access.Text(access.TidyRecordID(q.RecordID))
	}
	p := access.Permission{Resource: q.Resource, Action: q.Action}
	decision := subject.Decide(p, record)
	decision.StepUp = decision.Allowed && subject.Sensitive(p) && !subject.MFA.SteppedUp()
	return decision, nil
}

// Asked returns the attributes that can decide a permission under some rights,
// each with whether it is a number.
func Asked(rights access.Rights, p access.Permission) map[string]bool {
	asked := map[string]bool{}
	for _, c := range slices.Concat(rights.Filter(p)...) {
		asked[c.Attribute] = asked[c.Attribute] || c.Op.Orders()
	}
	return asked
}
