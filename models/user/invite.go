package user

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/authority"
	"gatehouse/models/internal/link"
	"gatehouse/models/internal/store"
	"gatehouse/models/outbox"
	"gatehouse/models/setting"
)

const invitationLifetime = 7 * 24 * time.Hour

// InviteInput says whom to invite.
type InviteInput struct {
	Email      string           `json:"email" form:"email"`
	Name       string           `json:"name,omitempty" form:"name"`
	Roles      []string         `json:"roles" form:"roles" doc:"Names or ids."`
	Attributes *AttributesInput `json:"attributes,omitempty" doc:"For an inviter who manages only part of the organisation, their own department and region by default."`
}

// Invitation is the outcome of inviting someone.
type Invitation struct {
	User User   `json:"user"`
	URL  string `json:"invite_url,omitempty" secret:"true" doc:"Shown only when it is minted. Once SMTP is set, a privileged user's link is only mailed."`
	Sent bool   `json:"sent" doc:"False when an earlier invitation is still open, and nothing was changed."`
}

// Invite creates an invited account and mails it a link. While that link works,
// inviting the same address again changes nothing.
func Invite(ctx context.Context, db *store.DB, actor access.Actor, in InviteInput) (invitation Invitation, err error) {
	err = authority.Change(ctx, db, actor, access.CreateUsers, func(tx *store.Tx, actor access.Actor) (store.Outcome, error) {
		problems := fault.Fields{}
		draft := NewDraft(in.Email, in.Name, problems)
		draft.Roles = findRoles(actor.Policy, in.Roles, problems)
		if err := problems.Err(); err != nil {
			return store.Failed(err)
		}
		if err := mayGive(actor, draft.Roles...); err != nil {
			return store.Failed(err)
		}

		var events []event.Event
		exists, err := tx.Find(&draft.ID, `SELECT id FROM users WHERE org_id = $1 AND email_key = $2`, tx.Org, draft.Email)
		switch {
		case err != nil:
		case exists:
			events, err = inviteAgain(tx, actor, draft)
		default:
			events, err = createAs(tx, actor, draft, in.Attributes)
		}
		if err != nil {
			return store.Failed(err)
		}
		if len(events) == 0 {
			if invitation.User, err = show(tx, actor, draft.ID); err != nil {
				return store.Failed(err)
			}
			return store.Unchanged()
		}
		if invitation, err = sendInvitation(tx, actor, draft.ID); err != nil {
			return store.Failed(err)
		}
		return store.Changed(events...)
	})
	return invitation, err
}

// createAs is Create for an actor, inside whose scope the account must lie.
func createAs(tx *store.Tx, actor access.Actor, draft Draft, in *AttributesInput) ([]event.Event, error) {
	var log event.Log
	if err := log.Add(Create(tx, actor.UserID, draft)); err != nil {
		return nil, err
	}
	attributes, own := *cmp.Or(in, new(AttributesInput)), actor.Holdings.Attributes
	if !actor.CanOnAll(access.CreateUsers) {
		attributes.Department, attributes.Region = cmp.Or(attributes.Department, &own.Department), cmp.Or(attributes.Region, &own.Region)
	}
	if err := log.Add(setAttributes(tx, actor, Subject{User{ID: draft.ID}, actor.Policy.RightsOf(nil)}, attributes)); err != nil {
		return nil, err
	}
	return log, requireInReach(tx, actor, access.CreateUsers, draft.ID)
}

// InviteFirstAdmin invites someone to an organisation of which the actor is no part.
func InviteFirstAdmin(tx *store.Tx, actor access.Actor, organization string, id uuid.UUID, email string) (url string, err error) {
	if _, err := setEmail(tx, User{ID: id}, email); err != nil {
		return "", err
	}
	actor.OrgName = organization
	invitation, err := sendInvitation(tx, actor, id)
	return invitation.URL, err
}

// inviteAgain returns no events while the earlier invitation is open. After
// that, the account gets the roles that are asked for now, and no others.
func inviteAgain(tx *store.Tx, actor access.Actor, draft Draft) ([]event.Event, error) {
	u, err := LoadLocked(tx, draft.ID)
	switch {
	case err != nil:
		return nil, err
	case u.Status != Invited:
		return nil, errEmailTaken
	}
	rights, err := mayAlter(tx, actor, access.CreateUsers, u.ID)
	if fault.Is(err, fault.CodeNotFound) {
		return nil, errEmailTaken
	}
	if err != nil || u.InvitationExpiresAt != nil && u.InvitationExpiresAt.After(tx.Now) {
		return nil, err
	}
	events, err := replaceRoles(tx, actor.UserID, u, rights.Assigned(), draft.Roles)
	return append(events, event.Event{Type: event.InviteResent, Target: u.ID}), err
}

func sendInvitation(tx *store.Tx, actor access.Actor, id uuid.UUID) (Invitation, error) {
	url, err := link.Invitation.Mint(tx, id, invitationLifetime)
	if err != nil {
		return Invitation{}, err
	}
	u, err := Load(tx, id)
	if err != nil {
		return Invitation{}, err
	}
	s, err := setting.Load(tx)
	if err != nil {
		return Invitation{}, err
	}
	to := setting.Addressee{Name: u.Name, Email: u.Email, Organization: actor.OrgName, Inviter: actor.DisplayName()}
	if err := outbox.Queue(tx, "invitation", u.Email, s.Invitation(to, url)); err != nil {
		return Invitation{}, err
	}
	rights, err := authority.RightsOf(tx, id)
	if err == nil && rights.Privileged() {
		err = actor.RequireStepUp()
	}
	if tx.DB.SendsMail && rights.Privileged() {
		url = "" // Whoever saw it could become a second admin.
	}
	return Invitation{User: u.seenBy(actor), URL: url, Sent: true}, err
}
