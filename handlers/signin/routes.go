// Package signin serves the ways in and out.
package signin

import (
	"net/http"

	"gatehouse/handlers/web"
	"gatehouse/models"
)

type area struct{ db *models.DB }

// Routes is the area's route table.
func Routes(db *models.DB) []web.Route {
	a := area{db}
	return []web.Route{
		web.Get("/login", web.Public, a.signInForm),
		web.Post("/login", web.Public, a.signIn),
		web.Post("/logout", web.SignedIn, a.signOut),
		web.Get("/invitation", web.Public, a.acceptInvitationForm),
		web.Post("/invitation", web.Public, a.acceptInvitation),

		web.API(http.MethodPost, "/api/auth/login", web.Public, "Sign in with a password", a.signInJSON),
		web.API(http.MethodPost, "/api/auth/logout", web.SignedIn, "Sign out", a.signOutJSON),
		web.API(http.MethodGet, "/api/auth/session", web.SignedIn, "Describe the caller's session", a.sessionJSON),
		web.API(http.MethodPost, "/api/auth/invitations/accept", web.Public, "Accept an invitation", a.acceptInvitationJSON),
	}
}
