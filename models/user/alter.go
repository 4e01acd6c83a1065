package user

import (
	"context"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/authority"
	"gatehouse/models/internal/store"
)

// subject is the user whom an action is done to.
type subject struct {
	User
	rights access.Rights
}

// alter is the frame of every action by one person on another's account. It
// locks the account, checks that the actor manages it, and returns it as it
// stands afterwards. When work returns no events, nothing is changed.
func alter(ctx context.Context, db *store.DB, actor access.Actor, id uuid.UUID,
	work func(*store.Tx, access.Actor, subject) ([]event.Event, error),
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
		events, err := work(tx, actor, subject{u, rights})
		if err != nil {
			return store.Failed(err)
		}
		if after, err = show(tx, actor, id); err != nil {
			return store.Failed(err)
		}
		if len(events) == 0 {
			return store.Unchanged()
		}
		return store.Changed(events...)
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
	return nil
}
