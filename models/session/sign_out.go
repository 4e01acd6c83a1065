package session

import (
	"context"

	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/internal/store"
)

// SignOut ends the actor's own session.
func SignOut(ctx context.Context, db *store.DB, actor access.Actor) error {
	return store.Change(ctx, db, actor, func(tx *store.Tx) (store.Outcome, error) {
		ended, err := tx.Affect(`UPDATE sessions SET revoked_at = $3, reason = 'signed_out' WHERE org_id = $1 AND id = $2 AND revoked_at IS NULL`,
			tx.Org, actor.SessionID, tx.Now)
		switch {
		case err != nil:
			return store.Failed(err)
		case ended == 0:
			return store.Unchanged()
		}
		return store.Changed(event.Event{Type: event.Logout, Target: actor.UserID, Facts: event.Values{"session_id": actor.SessionID}})
	})
}
