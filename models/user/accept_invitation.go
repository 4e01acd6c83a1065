package user

import (
	"cmp"
	"context"

	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/link"
	"gatehouse/models/internal/store"
	"gatehouse/models/password"
)

// Invitee is what the holder of an invitation may know.
type Invitee struct {
	Email, Name, Organization string
}

// AcceptInput completes an invitation.
type AcceptInput struct {
	Token    string `json:"token" form:"token"`
	Password string `json:"password" form:"password"`
	Name     string `json:"name,omitempty" form:"name"`
}

// FindInvitee returns whom a working invitation is for, and leaves it working.
func FindInvitee(ctx context.Context, db *store.DB, token string) (Invitee, error) {
	return store.Read(ctx, db, link.Org(token), func(tx *store.Tx) (Invitee, error) {
		id, err := link.Invitation.Holder(tx, token)
		if err != nil {
			return Invitee{}, err
		}
		u, err := Load(tx, id)
		if err != nil {
			return Invitee{}, err
		}
		org, err := tx.OrgName()
		return Invitee{Email: u.Email, Name: u.Name, Organization: org}, err
	})
}

// AcceptInvitation sets the first password and makes the account active.
func AcceptInvitation(ctx context.Context, db *store.DB, from access.Origin, in AcceptInput) (accepted User, err error) {
	invitee, err := FindInvitee(ctx, db, in.Token)
	if err != nil {
		return accepted, err
	}
	problems := fault.Fields{}
	name := cmp.Or(cleanName(in.Name, problems), invitee.Name)
	problems.Add("password", password.Judge(in.Password, name, invitee.Email, invitee.Organization).Problem)
	if err := problems.Err(); err != nil {
		return accepted, err
	}
	hash, err := password.Hash(ctx, db, in.Password)
	if err != nil {
		return accepted, err
	}

	err = store.Change(ctx, db, access.Visitor(link.Org(in.Token), from), func(tx *store.Tx) (store.Outcome, error) {
		id, err := link.Invitation.Use(tx, in.Token)
		if err != nil {
			return store.Failed(err)
		}
		activated, err := tx.Affect(`
			UPDATE users SET status = 'active', name = $3, search_key = $4, password_hash = $5, password_updated_at = $6, updated_at = $6
			WHERE org_id = $1 AND id = $2 AND status = 'invited'`, tx.Org, id, name, searchKey(name, invitee.Email), hash, tx.Now)
		if err != nil || activated == 0 {
			return store.Failed(cmp.Or(err, fault.InvalidToken()))
		}
		if accepted, err = Load(tx, id); err != nil {
			return store.Failed(err)
		}
		e := event.Event{Type: event.InvitationAccepted, Actor: id, Target: id}
		e.Compare("status", Invited, Active)
		e.Compare("name", invitee.Name, name)
		return store.Changed(e)
	})
	return accepted, err
}
