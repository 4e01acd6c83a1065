package user

import (
	"context"

	"gatehouse/models/access"
	"gatehouse/models/internal/store"
)

// Caller is Self for someone who may be an API key. A key learns whose it is and
// with what scope, and nothing else about them.
func Caller(ctx context.Context, db *store.DB, actor access.Actor) (User, error) {
	u, err := Self(ctx, db, actor)
	if actor.Key == nil || err != nil {
		return u, err
	}
	owner := User{
		ID: u.ID, Email: u.Email, Name: u.Name, Status: u.Status, Roles: []string{}, Attributes: u.Attributes, CreatedAt: u.CreatedAt, UpdatedAt: u.UpdatedAt,
	}
	return owner.seenBy(actor), nil
}
