package audit

import (
	"context"
	"strings"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/internal/plain"
	"gatehouse/models/trail"
	"gatehouse/views/auditui"
)

func (a area) integrity(c echo.Context) error {
	status, err := a.statusJSON(web.Context(c), nil)
	if err != nil {
		return err
	}
	return web.Render(c, title, auditui.Integrity(status))
}

func (a area) statusJSON(ctx context.Context, _ *web.None) (trail.Status, error) {
	return trail.StatusOf(ctx, a.db, web.Actor(ctx))
}

func (area) checkForm(c echo.Context) error { return web.Render(c, title, auditui.Check()) }

func (a area) check(c echo.Context) error {
	ctx, actor := web.Caller(c)
	report, err := trail.Check(ctx, a.db, actor, trail.CheckInput{Checkpoint: strings.TrimSpace(c.FormValue("checkpoint"))})
	switch {
	case err != nil:
		return web.Reshow(c, err, a.checkForm)
	case !report.OK:
		return web.Done(c, "The check found "+plain.Count(int(report.ProblemCount), "problem")+".")
	}
	return web.Done(c, "The audit log is intact.")
}

func (a area) checkJSON(ctx context.Context, in *web.OptionalBody[trail.CheckInput]) (trail.Report, error) {
	return trail.Check(ctx, a.db, web.Actor(ctx), in.Value())
}

func (a area) probeJSON(ctx context.Context, _ *web.None) (trail.Report, error) {
	return trail.Probe(ctx, a.db, web.Actor(ctx))
}
