// Package api_test uses Gatehouse over HTTP, as a program or a plain browser would.
package api_test

import (
	"testing"
	"time"

	h "gatehouse/e2e/harness"
)

func TestMain(m *testing.M) { h.Main(m) }

const (
	day = 24 * time.Hour

	invitePath  = "/api/admin/users/invite"
	acceptPath  = "/api/auth/invitations/accept"
	sessionPath = "/api/auth/session"
	usersPath   = "/api/admin/users"
	eventsPath  = "/api/admin/audit-events"
)

func invitation(email string, roles ...string) h.JSON { return h.JSON{"email": email, "roles": roles} }

func acceptance(link string) h.JSON { return h.JSON{"token": h.TokenOf(link), "password": h.Password} }

// later moves the clock, and gives the admin a session that has not expired.
func later(app *h.App, d time.Duration) {
	app.Advance(d)
	app.Admin.SignIn()
}

// lastEvent returns the newest event of a type, as items.0.
func lastEvent(app *h.App, eventType string) *h.Response {
	return app.Admin.Get(eventsPath + "?limit=1&event_type=" + eventType).Want(200)
}
