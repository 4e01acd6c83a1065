package user

import (
	"context"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/fault"
	"gatehouse/models/internal/store"
)

// Self returns the actor's own account.
func Self(ctx context.Context, db *store.DB, actor access.Actor) (User, error) {
	u, err := accounts.Ask(ctx, db, actor.OrgID, actor.UserID)
	if err == nil && u.ID != actor.UserID {
		err = fault.NotFound("user")
	}
	return u, err
}

// accounts is shared, since applications ask for the session on each of their own requests.
var accounts = store.Shared[uuid.UUID, User]{Run: func(ctx context.Context, db *store.DB, org uuid.UUID, ids []uuid.UUID) ([]User, error) {
	found, err := store.Read(ctx, db, org, func(tx *store.Tx) (found []User, err error) {
		err = tx.Select(&found, `SELECT `+columns+` FROM users u WHERE u.org_id = $1 AND u.id = ANY($2) AND u.deleted_at IS NULL`, tx.Org, ids)
		return found, err
	})
	users := make([]User, len(ids))
	for _, u := range found {
		for i, id := range ids {
			if id == u.ID {
				users[i] = u
			}
		}
	}
	return users, err
}}
