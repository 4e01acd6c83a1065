// Package login signs people in.
package login

import (
	"context"
	"time"

	"github.com/google/uuid"

	"gatehouse/internal/plain"
	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/store"
	"gatehouse/models/password"
	"gatehouse/models/session"
	"gatehouse/models/user"
)

// Credentials is what someone types to sign in.
type Credentials struct {
	Email        string `json:"email" form:"email"`
	Password     string `json:"password" form:"password"`
	Organization string `json:"organization,omitempty" form:"organization" doc:"A slug. The first organisation by default."`
}

// State is where a sign-in stands.
type State struct {
	Status    string     `json:"status" enum:"authenticated"`
	Token     string     `json:"token,omitempty" secret:"true"`
	ExpiresAt time.Time  `json:"expires_at"`
	User      *user.User `json:"user,omitempty"`
}

type account struct {
	ID     uuid.UUID   `db:"id"`
	Status user.Status `db:"status"`
	Hash   string      `db:"password_hash"`
}

// WithPassword signs someone in. Every failure costs the same hashing and gets
// the same answer; only the audit log says why.
func WithPassword(ctx context.Context, db *store.DB, from access.Origin, channel session.Channel, in Credentials) (state State, err error) {
	org, err := store.FindOrganization(ctx, db, in.Organization)
	if err != nil {
		return state, err
	}
	email, _ := plain.Email(in.Email)
	before, err := store.Read(ctx, db, org, func(tx *store.Tx) (account, error) { return findAccount(tx, email, "") })
	if err != nil {
		return state, err
	}
	matches, err := password.Matches(ctx, db, in.Password, before.Hash)
	if err != nil {
		return state, err
	}
	if org == uuid.Nil {
		return state, fault.InvalidCredentials()
	}

	err = store.Change(ctx, db, access.Visitor(org, from), func(tx *store.Tx) (store.Outcome, error) {
		now, err := findAccount(tx, email, " FOR NO KEY UPDATE")
		switch {
		case err != nil:
			return store.Failed(err)
		case now.ID == uuid.Nil:
			return refuse(now, "unknown_email")
		case now.Status != user.Active:
			return refuse(now, "account_"+string(now.Status))
		case !matches || now.Hash != before.Hash:
			return refuse(now, "wrong_password")
		}
		if err := tx.Exec(`UPDATE users SET last_login_at = $3, last_login_ip = $4 WHERE org_id = $1 AND id = $2`,
			tx.Org, now.ID, tx.Now, store.Inet(from.IP)); err != nil {
			return store.Failed(err)
		}
		ticket, err := session.Start(tx, now.ID, from, channel)
		if err != nil {
			return store.Failed(err)
		}
		u, err := user.Load(tx, now.ID)
		if err != nil {
			return store.Failed(err)
		}
		state = State{Status: "authenticated", Token: ticket.Token, ExpiresAt: ticket.ExpiresAt, User: &u}
		return store.Changed(event.Event{Type: event.LoginSucceeded, Actor: u.ID, Target: u.ID, Facts: event.Values{"session_id": ticket.SessionID}})
	})
	return state, err
}

func findAccount(tx *store.Tx, email, lock string) (a account, err error) {
	_, err = tx.Find(&a, `SELECT id, status, coalesce(password_hash, '') AS password_hash FROM users WHERE org_id = $1 AND email_key = $2`+lock, tx.Org, email)
	return a, err
}

func refuse(a account, reason string) (store.Outcome, error) {
	return store.Refused(fault.InvalidCredentials(), event.Event{Type: event.LoginFailed, Target: a.ID, Facts: event.Values{"reason": reason}})
}
