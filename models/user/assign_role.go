package user

import (
	"context"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"gatehouse/internal/plain"
	"gatehouse/models/access"
	"gatehouse/models/event"
	"gatehouse/models/fault"
	"gatehouse/models/internal/store"
)

// AssignRoleInput says which role to give.
type AssignRoleInput struct {
	Role string `json:"role" form:"role" doc:"A name or id."`
}

// AssignRole gives a user a role. Giving one that they hold changes nothing.
func AssignRole(ctx context.Context, db *store.DB, actor access.Actor, id uuid.UUID, in AssignRoleInput) (User, error) {
	return Alter(ctx, db, actor, id, func(tx *store.Tx, actor access.Actor, u Subject) ([]event.Event, error) {
		role, known := actor.Policy.Role(in.Role)
		switch {
		case id == actor.UserID:
			return nil, errOwnRoles
		case !known:
			return nil, fault.Invalid("role", "Choose a role.")
		}
		if err := mayGive(actor, role); err != nil {
			return nil, err
		}
		events, err := assign(tx, actor.UserID, u.User, role)
		if err == nil && u.Status == Invited && db.SendsMail && actor.Policy.Privileged(role) && !u.Rights.Privileged() {
			// Whoever invited them saw the link, which must not open a privileged account.
			_, err = sendInvitation(tx, actor, id)
			events = append(events, event.Event{Type: event.InviteResent, Target: id})
		}
		return events, err
	})
}

var errOwnRoles = fault.SelfEscalation("Nobody can change their own roles. Ask another admin.")

func assign(tx *store.Tx, by uuid.UUID, u User, roles ...access.Role) (events []event.Event, err error) {
	held := append([]string{}, u.Roles...)
	for _, role := range roles {
		if slices.Contains(held, role.Name) {
			continue
		}
		var generation int
		if err := tx.Get(&generation, `
			INSERT INTO user_roles (org_id, user_id, role_id, generation, assigned_by, created_at)
			SELECT $1, $2, $3, coalesce(max(generation), 0) + 1, $4, $5 FROM user_roles WHERE user_id = $2 AND role_id = $3
			RETURNING generation`, tx.Org, u.ID, role.ID, store.OrNull(by), tx.Now); err != nil {
			return nil, err
		}
		before := slices.Clone(held)
		held = append(held, role.Name)
		events = append(events, event.Event{
			Type: event.RoleAssigned, Actor: by, Target: u.ID,
			Key:   fmt.Sprintf("%s|%s|assign|%d", u.ID, role.ID, generation),
			Facts: event.Values{"role": role.Name, "role_id": role.ID},
			Old:   event.Values{"roles": before}, New: event.Values{"roles": slices.Clone(held)},
		})
	}
	return events, nil
}

func replaceRoles(tx *store.Tx, by uuid.UUID, u User, held, wanted []access.Role) ([]event.Event, error) {
	unwanted := slices.DeleteFunc(slices.Clone(held), access.Rights{Roles: wanted}.Holds)
	revoked, err := revoke(tx, u, unwanted...)
	if err == nil {
		u, err = Load(tx, u.ID)
	}
	if err != nil {
		return nil, err
	}
	assigned, err := assign(tx, by, u, wanted...)
	return append(revoked, assigned...), err
}

func findRoles(policy *access.Policy, names []string, problems fault.Fields) (roles []access.Role) {
	problems.Check(len(names) > 0, "roles", "Choose at least one role.")
	for _, name := range names {
		role, known := policy.Role(name)
		problems.Check(known, "roles", fmt.Sprintf("There is no role named %q.", plain.Clip(name, 60)))
		roles = append(roles, role)
	}
	return roles
}
