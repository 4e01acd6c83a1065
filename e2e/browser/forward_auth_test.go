package browser_test

import (
	"testing"
	"time"

	h "gatehouse/e2e/harness"
)

func TestNginxGuardsAnApplication(t *testing.T) {
	app := h.Start(t)
	nginx := app.Nginx()
	app.Admin.Post("/api/admin/roles", h.JSON{"name": "analyst", "grants": []h.JSON{
		{"resource": "reports", "level": "read"}, {"resource": "escrow", "level": "write"},
	}}).Want(201)
	analyst := app.Join("analyst@example.com", "analyst")
	authenticator := analyst.AddTOTP()

	admin := signedIn(app, app.Admin, "/admin/applications")
	admin.See("No applications")
	admin.Click("Register application")
	admin.Fill("Address", app.URL)
	admin.Fill("Name", "Sample reports")
	admin.Click("Register")
	admin.See("another host name than Gatehouse's own")
	admin.Look("application-register")
	admin.Fill("Address", nginx.Origin)
	admin.Click("Register")
	admin.See("Sample reports is registered.", "Refused")
	admin.Click("Edit Sample reports")
	admin.Click("Admit scoped and masked users")
	admin.Click("Save")
	admin.See("Admitted")
	admin.Look("applications")

	b := app.Browser()
	open := func(path string) { h.Check(t, b.Page.Navigate(nginx.Origin+path)) }
	verify := func() {
		b.See("Verify that it is you")
		b.Fill("Code", authenticator.Code(0))
		b.Click("Verify")
	}
	app.Advance(time.Minute)
	open("/quarter?from=1&to=a%20b")
	b.SignIn(analyst.Email, h.Password)
	verify()
	b.See("Sample application: GET /quarter?from=1&to=a%20b", "Remote-User: "+analyst.ID, "Remote-Email: "+analyst.Email, "Remote-Groups: analyst")
	h.Lacks(t, b.Text(), "gatehouse_session", "gatehouse_csrf")
	h.Equal(t, "the cookies that a script sees", b.Eval("document.cookie"), "")

	app.Advance(16 * time.Minute)
	open("/release/1")
	verify()
	b.See("Sample application: GET /release/1")

	app.Admin.SignIn()
	app.Admin.Delete(analyst.Path("/roles/analyst")).Want(200)
	open("/quarter")
	b.See("You do not have access to Sample reports", analyst.Email)
	b.Look("application-shut")

	stranger := app.Browser()
	stranger.Become(app.Join("borrower@example.com", "borrower"))
	h.Check(t, stranger.Page.Navigate(nginx.Origin))
	stranger.See("You do not have access to Sample reports")
	stranger.Look("application-not-for-you")
	stranger.Click("Use another account")
	stranger.Control("input", "Password")

	admin.Become(app.Admin)
	admin.Open("/admin/applications")
	admin.Click("Remove Sample reports")
	admin.Click("Remove")
	admin.See("No applications")
	open("/")
	b.See("This host is not registered")
}
