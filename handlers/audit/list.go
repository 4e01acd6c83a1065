package audit

import (
	"context"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models/audit"
	"gatehouse/models/page"
	"gatehouse/views/auditui"
)

func (a area) list(c echo.Context) error {
	ctx, actor := web.Caller(c)
	filter, err := web.Query[audit.Filter](c)
	if err != nil {
		return err
	}
	entries, err := audit.List(ctx, a.db, actor, filter)
	if err != nil {
		return err
	}
	return web.Render(c, "Audit log", auditui.List(entries))
}

func (a area) listJSON(ctx context.Context, filter *audit.Filter) (page.Of[audit.Entry], error) {
	return audit.List(ctx, a.db, web.Actor(ctx), *filter)
}
