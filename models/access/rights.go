package access

import (
	"slices"

	"github.com/google/uuid"
)

// Rights is what one user may do. The zero value allows nothing.
type Rights struct {
	Policy *Policy
	Roles  []Role
}

// RightsOf returns the rights of someone who holds the given roles.
func (p *Policy) RightsOf(roleIDs []uuid.UUID) Rights {
	rights := Rights{Policy: p}
	for _, role := range p.Roles {
		if slices.Contains(roleIDs, role.ID) {
			rights.Roles = append(rights.Roles, role)
		}
	}
	return rights
}

// Can reports whether any one grant allows the action on some record.
func (r Rights) Can(p Permission) bool {
	if r.Policy == nil {
		return false
	}
	action, known := r.Policy.Action(p)
	return known && r.Level(p.Resource) >= max(action.Level, Read)
}

// Grants returns the grants held on a resource.
func (r Rights) Grants(resource string) []Grant {
	if r.IsAdmin() {
		return []Grant{{Resource: resource, Level: Admin, Scope: All}}
	}
	var held []Grant
	for _, role := range r.Roles {
		for _, grant := range role.Grants {
			if grant.Resource == resource && grant.Level > None {
				held = append(held, grant)
			}
		}
	}
	return held
}

// Level returns the highest level held on any record of a resource.
func (r Rights) Level(resource string) Level {
	highest := None
	for _, grant := range r.Grants(resource) {
		highest = max(highest, grant.Level)
	}
	return highest
}

// Levels returns the Level of every resource.
func (r Rights) Levels() map[string]Level {
	levels := make(map[string]Level, len(r.Policy.Resources))
	for _, resource := range r.Policy.Resources {
		levels[resource.Name] = r.Level(resource.Name)
	}
	return levels
}

// IsAdmin reports whether any role has full access.
func (r Rights) IsAdmin() bool {
	return slices.ContainsFunc(r.Roles, func(role Role) bool { return role.FullAccess })
}

// Privileged reports whether these rights could mint or take over power.
func (r Rights) Privileged() bool { return r.Level(Users) >= Write || r.Level(Settings) >= Write }

// Masked reports whether personal data is hidden. One masked role is enough.
func (r Rights) Masked() bool {
	return slices.ContainsFunc(r.Roles, func(role Role) bool { return role.Masked })
}

// Holds reports whether the role is among those held.
func (r Rights) Holds(role Role) bool {
	return slices.ContainsFunc(r.Roles, func(held Role) bool { return held.ID == role.ID })
}

// RoleNames returns the names of the roles held.
func (r Rights) RoleNames() []string {
	names := make([]string, len(r.Roles))
	for i, role := range r.Roles {
		names[i] = role.Name
	}
	return names
}
