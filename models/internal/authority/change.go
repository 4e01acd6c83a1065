package authority

import (
	"context"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/fault"
	"gatehouse/models/internal/store"
)

// Change is store.Change for whatever alters roles, grants or status. Such
// changes take turns within an organisation, and each reads the actor's rights
// again when its turn comes. So two admins cannot remove each other at once.
func Change(ctx context.Context, db *store.DB, actor access.Actor, needs access.Permission,
	work func(*store.Tx, access.Actor) (store.Outcome, error),
) error {
	if err := actor.Require(needs); err != nil {
		return err
	}
	return store.Change(ctx, db, actor, func(tx *store.Tx) (store.Outcome, error) {
		actor, err := takeTurn(tx, actor)
		if err == nil {
			err = actor.Require(needs)
		}
		if err != nil {
			return store.Failed(err)
		}
		return work(tx, actor)
	})
}

func takeTurn(tx *store.Tx, actor access.Actor) (access.Actor, error) {
	if err := tx.Lock("access"); err != nil {
		return actor, err
	}
	live, err := tx.Find(new(bool), `SELECT true FROM sessions WHERE org_id = $1 AND id = $2 AND revoked_at IS NULL`, tx.Org, actor.SessionID)
	if err != nil {
		return actor, err
	}
	if !live {
		return actor, fault.Unauthenticated()
	}
	actor.Rights, err = RightsOf(tx, actor.UserID)
	return actor, err
}

// IsLastAdmin reports whether user is the only admin who can sign in.
func IsLastAdmin(tx *store.Tx, user uuid.UUID) (bool, error) {
	var admins []uuid.UUID
	err := tx.Select(&admins, `
		SELECT DISTINCT u.id FROM roles r
		JOIN user_roles a ON a.role_id = r.id AND a.ended_at IS NULL
		JOIN users u ON u.id = a.user_id AND u.status = 'active'
		WHERE r.org_id = $1 AND r.full_access LIMIT 2`, tx.Org)
	return len(admins) == 1 && admins[0] == user, err
}
