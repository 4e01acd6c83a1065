package user

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/authority"
	"gatehouse/models/internal/store"
)

// Subject is the user whom an action is done to.
type Subject struct {
	User
	Rights access.Rights
}

// Alter is the frame of every action by one person on another's account. It
// locks the account, checks that the actor manages it, and returns it as it
// stands afterwards. When work returns no events, nothing is changed.
func Alter(ctx context.Context, db *store.DB, actor access.Actor, id uuid.UUID,
	work func(*store.Tx, access.Actor, Subject) ([]event.Event, error),
) (after User, err error) {
	err = authority.Change(ctx, db, actor, access.UpdateUsers, func(tx *store.Tx, actor access.Actor) (store.Outcome, error) {
		u, err := LoadLocked(tx, id)
		if err != nil {
			return store.Failed(err)
		}
		rights, err := mayAlter(tx, actor, u)
		if err != nil {
			return store.Failed(err)
		}
		events, err := work(tx, actor, Subject{u, rights})
		if err != nil {
			return store.Failed(err)
		}
		after, err = show(tx, actor, id)
		return store.Conclude(events, err)
	})
	return after, err
}

// mayAlter returns the user's rights, unless the actor does not manage them all.
func mayAlter(tx *store.Tx, actor access.Actor, u User) (access.Rights, error) {
	rights, err := authority.RightsOf(tx, u.ID)
	if err == nil && !actor.IsAdmin() {
		err = fault.Denied("This person has access that you do not manage.")
	}
	return rights, err
}

func mayGive(actor access.Actor, roles ...access.Role) error {
	if len(roles) > 0 && !actor.IsAdmin() {
		return fault.Denied("You do not manage the " + roles[0].Label() + " role.")
	}
	if slices.ContainsFunc(roles, actor.Policy.Privileged) {
		return actor.RequireStepUp()
	}
	return nil
}
