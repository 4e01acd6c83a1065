package audit

import (
	"context"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/internal/plain"
	"gatehouse/models/trail"
	"gatehouse/views/auditui"
)

func (area) archiveForm(c echo.Context) error { return web.Render(c, title, auditui.Archive()) }

func (a area) archive(c echo.Context) error {
	moved, err := a.archiveJSON(web.Context(c), nil)
	if err != nil {
		return web.Reshow(c, err, a.archiveForm)
	}
	return web.Done(c, plain.Count(int(moved.Archived), "event")+" moved to the archive.")
}

func (a area) archiveJSON(ctx context.Context, _ *web.None) (trail.Moved, error) {
	return trail.Archive(ctx, a.db, web.Actor(ctx))
}
