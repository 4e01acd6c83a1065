package audit

import (
	"cmp"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models/audit"
	"gatehouse/models/fault"
	"gatehouse/views/auditui"
)

// event draws the particulars of one event, when its row is opened.
func (a area) event(c echo.Context) error {
	ctx, actor := web.Caller(c)
	id := c.QueryParam("event_id")
	if id == "" {
		return fault.NotFound("event")
	}
	found, err := audit.List(ctx, a.db, actor, audit.Filter{Search: audit.Search{EventID: id}})
	if err != nil || len(found.Items) == 0 {
		return cmp.Or(err, fault.NotFound("event"))
	}
	return web.Render(c, title, auditui.Particulars(found.Items[0]))
}
