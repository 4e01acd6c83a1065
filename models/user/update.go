package user

import (
	"context"
	"time"

	"gatehouse/models/internal/throttle"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/store"
	"gatehouse/models/session"
)

// ProfileInput is what people may change about themselves. An absent field stays.
type ProfileInput struct {
	Name  *string `json:"name,omitempty" form:"name"`
	Email *string `json:"email,omitempty" form:"email" doc:"Takes effect once it is confirmed at the new address."`
}

// UpdateInput is what an admin may change. An absent field stays.
type UpdateInput struct {
	ProfileInput
	Attributes         *AttributesInput `json:"attributes,omitempty"`
	Status             *Status          `json:"status,omitempty" enum:"invited,active,locked,suspended,disabled"`
	ForcePasswordReset *bool            `json:"force_password_reset,omitempty" form:"force_password_reset"`
}

// Update changes another's account, all or none.
func Update(ctx context.Context, db *store.DB, actor access.Actor, id uuid.UUID, in UpdateInput) (User, error) {
	return Alter(ctx, db, actor, id, func(tx *store.Tx, actor access.Actor, u Subject) ([]event.Event, error) {
		var log event.Log
		if in.Status != nil {
			if err := log.Add(moveTo(tx, actor, u, *in.Status)); err != nil {
				return nil, err
			}
		}
		if in.Attributes != nil {
			if err := log.Add(setAttributes(tx, actor, u, *in.Attributes)); err != nil {
				return nil, err
			}
		}
		if in.ForcePasswordReset != nil {
			if err := log.Add(forcePasswordChange(tx, u.User, *in.ForcePasswordReset)); err != nil {
				return nil, err
			}
		}
		err := log.Add(updateProfile(tx, actor, id, in.ProfileInput))
		return log, err
	})
}

// UpdateSelf changes the actor's own profile.
func UpdateSelf(ctx context.Context, db *store.DB, actor access.Actor, in ProfileInput) (User, error) {
	if err := actor.RequireStage(access.Authenticated); err != nil {
		return User{}, err
	}
	if err := store.Change(ctx, db, actor, func(tx *store.Tx) (store.Outcome, error) {
		if err := session.Hold(tx, actor); err != nil {
			return store.Failed(err)
		}
		if err := (throttle.Bucket{Key: "profile " + actor.UserID.String(), Size: 30, Period: time.Hour}).Spend(tx); err != nil {
			return store.Failed(err)
		}
		return store.Conclude(updateProfile(tx, actor, actor.UserID, in))
	}); err != nil {
		return User{}, err
	}
	return Self(ctx, db, actor)
}

func updateProfile(tx *store.Tx, actor access.Actor, id uuid.UUID, in ProfileInput) (log event.Log, err error) {
	u, err := Load(tx, id)
	if err != nil {
		return nil, err
	}
	if in != (ProfileInput{}) && actor.MaskedFrom(id) {
		return nil, fault.Denied("You cannot edit what is masked for you.")
	}
	problems, name, email := fault.Fields{}, u.Name, u.Email
	if in.Name != nil {
		name = cleanName(*in.Name, problems)
	}
	if in.Email != nil {
		email = cleanEmail(*in.Email, problems)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	if name != u.Name {
		log = append(log, event.Event{Type: event.UserUpdated, Target: id, Old: event.Values{"name": u.Name}, New: event.Values{"name": name}})
		u.Name = name
		err = tx.Exec(`UPDATE users SET name = $3, search_key = $4, updated_at = $5 WHERE org_id = $1 AND id = $2`,
			tx.Org, id, name, searchKey(name, u.Email), tx.Now)
	}
	switch {
	case err != nil:
	case email != u.Email:
		err = log.Add(changeEmail(tx, actor, u, email))
	case in.Email != nil:
		err = log.Add(cancelEmailChange(tx, u))
	}
	return log, err
}

func forcePasswordChange(tx *store.Tx, u User, force bool) ([]event.Event, error) {
	if force == u.ForcePasswordReset {
		return nil, nil
	}
	e := event.Event{Type: event.PasswordResetRequiredCleared, Target: u.ID}
	if force {
		e.Type = event.PasswordResetRequiredSet
	}
	e.Compare("force_password_reset", !force, force)
	return []event.Event{e}, tx.Exec(`UPDATE users SET force_password_reset = $3, updated_at = $4 WHERE org_id = $1 AND id = $2`, tx.Org, u.ID, force, tx.Now)
}
