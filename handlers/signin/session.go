package signin

import (
	"context"
	"time"

	"gatehouse/handlers/web"
	"gatehouse/models/access"
	"gatehouse/models/assurance"
	"gatehouse/models/user"
)

type currentSession struct {
	User        user.User               `json:"user"`
	Roles       []string                `json:"roles" nullable:"false"`
	Permissions map[string]access.Level `json:"permissions" doc:"The highest level held on any record of each resource."`
	MFALevel    assurance.Level         `json:"mfa_level" doc:"0 for none, 1 for a code, 2 for a passkey, 3 for a passkey that cannot be synced."`
	LastMFAAt   *time.Time              `json:"last_mfa_at"`
}

func (a area) sessionJSON(ctx context.Context, _ *web.None) (currentSession, error) {
	actor := web.Actor(ctx)
	self, err := web.Account(ctx)
	return currentSession{User: self, Roles: actor.RoleNames(), Permissions: actor.Levels(), MFALevel: actor.MFA.Level, LastMFAAt: actor.MFA.LastMFAAt}, err
}
