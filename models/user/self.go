package user

import (
	"context"

	"gatehouse/models/access"
	"gatehouse/models/internal/store"
	"gatehouse/models/session"
)

// Self returns the actor's own account.
func Self(ctx context.Context, db *store.DB, actor access.Actor) (User, error) {
	return store.Read(store.Routine(ctx), db, actor.OrgID, func(tx *store.Tx) (User, error) { return Load(tx, actor.UserID) })
}

// KeyOwner is Self for an API key, which learns whose it is and with what scope, and nothing else about them.
func KeyOwner(ctx context.Context, db *store.DB, actor access.Actor) (User, error) {
	u, err := Self(ctx, db, actor)
	owner := User{
		ID: u.ID, Email: u.Email, Name: u.Name, Status: u.Status, Roles: []string{}, Attributes: u.Attributes, CreatedAt: u.CreatedAt, UpdatedAt: u.UpdatedAt,
	}
	return owner.seenBy(actor), err
}

type sessionAndAccount struct {
	Session *session.Found `json:"session"`
	Account *User          `json:"account"`
}

var sessionsWithAccounts = store.NewLookup[session.Question, sessionAndAccount]("find_sessions_with_accounts")

// FindSession finds a session, which is yet to be resolved, and its account in one
// round trip. Applications ask for both on each of their own requests.
func FindSession(ctx context.Context, db *store.DB, q session.Question) (*session.Found, *User, error) {
	found, err := sessionsWithAccounts.Find(ctx, db, q)
	if found == nil || err != nil {
		return nil, nil, err
	}
	return found.Session, found.Account, nil
}
