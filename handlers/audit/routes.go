// Package audit serves the audit log.
package audit

import (
	"net/http"

	"gatehouse/handlers/web"
	"gatehouse/models"
	"gatehouse/models/access"
)

type area struct{ db *models.DB }

// Routes is the area's route table.
func Routes(db *models.DB) []web.Route {
	a, read := area{db}, web.Can(access.ReadAudit)
	return []web.Route{
		web.Get("/admin/audit", read, a.list),
		web.API(http.MethodGet, "/api/admin/audit-events", read, "List audit events", a.listJSON),
	}
}
