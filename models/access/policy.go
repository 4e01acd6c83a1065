package access

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"gatehouse/internal/plain"
)

// Policy is one version of an organisation's resources and roles. It is shared
// between requests and never changed.
type Policy struct {
	Version   int64
	Resources []Resource
	Roles     []Role
}

// Resource is a kind of thing that is guarded.
type Resource struct {
	Name    string   `json:"name"`
	Label   string   `json:"label"`
	Actions []Action `json:"actions"`
}

// Action is something that can be done to a resource.
type Action struct {
	Name      string `json:"name"`
	Level     Level  `json:"level" doc:"The lowest level that allows it."`
	Sensitive bool   `json:"sensitive"`
}

// StandardActions exist on every resource.
var StandardActions = []Action{
	{Name: "read", Level: Read}, {Name: "create", Level: Write}, {Name: "update", Level: Write}, {Name: "delete", Level: Admin},
}

// Role is a named set of grants.
type Role struct {
	ID          uuid.UUID `json:"id"`
	Name        string    `json:"name"`
	Description string    `json:"description"`
	FullAccess  bool      `json:"full_access" yaml:"full_access" doc:"Holders are admins: they reach every present and future resource."`
	Masked      bool      `json:"masked" doc:"Holders see personal data only in part."`
	Grants      []Grant   `json:"grants"`
}

// Grant gives a level on the records of a resource that fall in its scope.
type Grant struct {
	Resource string `json:"resource"`
	Level    Level  `json:"level"`
	Scope    Scope  `json:"scope" enum:"all,own,assigned"`
}

// Label is the role's name for people.
func (r Role) Label() string { return plain.Label(r.Name) }

// Role finds a role by its id or name.
func (p *Policy) Role(idOrName string) (Role, bool) {
	wanted := plain.Line(idOrName)
	return find(p.Roles, func(r Role) bool {
		return strings.EqualFold(r.Name, wanted) || strings.EqualFold(r.ID.String(), wanted)
	})
}

// Resource finds a resource by name.
func (p *Policy) Resource(name string) (Resource, bool) {
	return find(p.Resources, func(r Resource) bool { return r.Name == name })
}

// Action finds what a permission names.
func (p *Policy) Action(permission Permission) (Action, bool) {
	resource, _ := p.Resource(permission.Resource)
	return find(resource.Actions, func(a Action) bool { return a.Name == permission.Action })
}

// Privileged reports whether role has full access, or can write users or settings.
func (p *Policy) Privileged(role Role) bool {
	return p.RightsOf([]uuid.UUID{role.ID}).Privileged()
}

func find[T any](items []T, match func(T) bool) (found T, ok bool) {
	if i := slices.IndexFunc(items, match); i >= 0 {
		return items[i], true
	}
	return found, false
}
