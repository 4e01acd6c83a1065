package access

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/google/uuid"

	"gatehouse/models/fault"
)

// Origin says where a request came from. Every audit event carries it.
type Origin struct {
	IP            netip.Addr
	UserAgent     string
	CorrelationID string
}

// Actor is whoever asks for an action. Until they sign in, only Origin is set.
type Actor struct {
	Origin
	Rights

	OrgID     uuid.UUID
	OrgName   string
	UserID    uuid.UUID
	Email     string
	Name      string
	SessionID uuid.UUID
	MFALevel  int
	LastMFAAt *time.Time
}

// Visitor returns an actor in an organisation who has no rights there.
func Visitor(org uuid.UUID, from Origin) Actor { return Actor{Origin: from, OrgID: org} }

// SignedIn reports whether the actor has a session.
func (a Actor) SignedIn() bool { return a.UserID != uuid.Nil }

// DisplayName is what to call the actor.
func (a Actor) DisplayName() string { return cmp.Or(a.Name, a.Email) }

// Require returns a fault unless the actor holds the permission.
func (a Actor) Require(p Permission) error {
	switch {
	case !a.SignedIn():
		return fault.Unauthenticated()
	case !a.Can(p):
		return fault.Denied("Your roles do not allow this.")
	}
	return nil
}
