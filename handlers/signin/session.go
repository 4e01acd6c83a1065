package signin

import (
	"context"
	"time"

	"gatehouse/handlers/web"
	"gatehouse/models/access"
	"gatehouse/models/user"
)

type currentSession struct {
	User        user.User               `json:"user"`
	Roles       []string                `json:"roles" nullable:"false"`
	Permissions map[string]access.Level `json:"permissions" doc:"The highest level held on any record of each resource."`
	MFALevel    int                     `json:"mfa_level"`
	LastMFAAt   *time.Time              `json:"last_mfa_at"`
}

func (a area) sessionJSON(ctx context.Context, _ *web.None) (currentSession, error) {
	actor := web.Actor(ctx)
	self, err := user.Self(ctx, a.db, actor)
	return currentSession{User: self, Roles: actor.RoleNames(), Permissions: actor.Levels(), MFALevel: actor.MFALevel, LastMFAAt: actor.LastMFAAt}, err
}
