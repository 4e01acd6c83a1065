package roles

import (
	"context"

	"gatehouse/handlers/web"
	"gatehouse/models/access"
	"gatehouse/models/policy"
)

func (a area) checkJSON(ctx context.Context, in *web.Body[policy.Question]) (access.Decision, error) {
	return policy.Check(ctx, a.db, web.Actor(ctx), in.Body)
}

func (a area) checkAllJSON(ctx context.Context, in *web.Body[policy.Batch]) (policy.Answers, error) {
	return policy.CheckAll(ctx, a.db, web.Actor(ctx), in.Body)
}

func (a area) filterJSON(ctx context.Context, in *web.Body[policy.Inquiry]) (policy.Reach, error) {
	return policy.Filter(ctx, a.db, web.Actor(ctx), in.Body)
}
