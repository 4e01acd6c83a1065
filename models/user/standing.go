package user

import (
	"context"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/internal/authority"
	"gatehouse/models/internal/store"
)

// Standing is a user together with their access.
type Standing struct {
	User
	Rights    access.Rights
	LastAdmin bool
	// Editable is whether the actor may alter them.
	Editable bool
}

// GetStanding returns one user and what they may do.
func GetStanding(ctx context.Context, db *store.DB, actor access.Actor, id uuid.UUID) (Standing, error) {
	if err := actor.Require(access.ReadUsers); err != nil {
		return Standing{}, err
	}
	return store.Read(ctx, db, actor.OrgID, func(tx *store.Tx) (s Standing, err error) {
		if s.User, err = show(tx, actor, id); err != nil {
			return s, err
		}
		if s.Rights, err = authority.RightsOf(tx, id); err != nil {
			return s, err
		}
		s.Editable = actor.Can(access.UpdateUsers) && actor.IsAdmin()
		s.LastAdmin, err = authority.IsLastAdmin(tx, id)
		return s, err
	})
}
