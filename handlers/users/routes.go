// Package users serves Admin → Users.
package users

import (
	"net/http"

	"gatehouse/handlers/web"
	"gatehouse/models"
	"gatehouse/models/access"
)

type area struct{ db *models.DB }

// Routes is the area's route table.
func Routes(db *models.DB) []web.Route {
	a := area{db}
	read, create, update := web.Can(access.ReadUsers), web.Can(access.CreateUsers), web.Can(access.UpdateUsers)
	audit := web.Can(access.ReadAudit)
	return []web.Route{
		web.Get("/admin/users", read, a.list),
		web.Get("/admin/users/invite", create, a.inviteForm),
		web.Post("/admin/users/invite", create, a.invite),
		web.Get("/admin/users/:id", read, a.profile),
		web.Get("/admin/users/:id/audit", audit, a.auditLog),
		web.Get("/admin/users/:id/resend-invitation", update, a.resendInvitationForm),
		web.Post("/admin/users/:id/resend-invitation", update, a.resendInvitation),
		web.Get("/admin/users/:id/roles", read, a.roles),
		web.Get("/admin/users/:id/roles/assign", update, a.assignRoleForm),
		web.Post("/admin/users/:id/roles/assign", update, a.assignRole),
		web.Get("/admin/users/:id/roles/:roleId/revoke", update, a.revokeRoleForm),
		web.Post("/admin/users/:id/roles/:roleId/revoke", update, a.revokeRole),

		web.API(http.MethodGet, "/api/admin/users", read, "List users", a.listJSON),
		web.API(http.MethodPost, "/api/admin/users/invite", create, "Invite a user", a.inviteJSON).Answers(http.StatusCreated),
		web.API(http.MethodGet, "/api/admin/users/:id", read, "Get a user", a.profileJSON),
		web.API(http.MethodGet, "/api/admin/users/:id/audit-events", audit, "List a user's audit events", a.auditLogJSON),
		web.API(http.MethodPost, "/api/admin/users/:id/resend-invitation", update, "Send a new invitation", a.resendInvitationJSON),
		web.API(http.MethodPost, "/api/admin/users/:id/roles", update, "Assign a role", a.assignRoleJSON),
		web.API(http.MethodDelete, "/api/admin/users/:id/roles/:roleId", update, "Revoke a role", a.revokeRoleJSON),
	}
}
