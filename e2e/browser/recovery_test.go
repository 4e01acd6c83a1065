package browser_test

import (
	"testing"
	"time"

	h "gatehouse/e2e/harness"
)

func TestTwoAdminsResetALostFactor(t *testing.T) {
	app := h.Start(t)
	second := app.Join("second@example.com", "admin")
	p := app.Join("title@example.com", "title")
	app.Advance(25 * time.Hour) // Until then, the requester's appointee cannot approve.

	requester := signedIn(app, app.Admin, "/admin/approvals")
	requester.See("No requests")
	requester.Look("approvals-empty")
	requester.Open("/admin/users/" + p.ID)
	requester.Click("Security")
	requester.See("Device-bound passkey")
	requester.Look("user-security")
	requester.Click("Reset MFA")
	requester.Click("Request reset")
	requester.See("Give a reason")
	requester.Fill("Reason", "Lost their phone. Confirmed on a call.")
	requester.Look("request-reset")
	requester.Click("Request reset")
	requester.At("/admin/approvals")
	requester.See("1 admin can approve", "Withdraw")
	h.Lacks(t, requester.Text(), "Approve", "Break glass")

	approver := app.Browser()
	approver.Become(second)
	approver.Open(app.Mail.Next(second.Email, "needs your approval").Link())
	approver.See("MFA reset for "+p.Email, "Lost their phone.")
	approver.Look("approvals")
	approver.Click("Approve")
	approver.See("Asked by Sample Admin Because Lost their phone.")
	approver.Look("approve")
	approver.Click("Approve")
	approver.See("The request is approved.", "by "+second.Email)
	requester.Open("/admin/users/" + p.ID + "/security")
	requester.See("Their MFA was reset")
	requester.Look("user-security-reset")

	link := app.Mail.Next(p.Email, "Set up your sign-in methods again").Link()
	b := app.Browser()
	b.Open("/login")
	signIn(b, p)
	b.See("Check your mail")
	h.Lacks(t, b.Text(), "Passkey", "Authenticator app")
	b.Look("enroll-needs-link")
	b.Open(link)
	b.Focused("Password")
	b.Look("enroll-link")
	b.Fill("Password", p.Password)
	b.Click("Continue")
	b.Click("Add an authenticator app")
	confirmApp(app, b)
	b.Click("Continue")
	b.At("/home")
	b.Open(link)
	b.See("no longer works")

	requester.Open("/admin/audit")
	requester.Choose("Category", "MFA")
	requester.At("/admin/audit?category=mfa")
	requester.See("Sample Admin requested MFA reset for "+p.Email, second.Email+" approved MFA reset for "+p.Email, p.Email+" enrolled an authenticator app")
	h.Lacks(t, requester.Text(), "signed in")
	requester.Look("audit-mfa")
}

func TestLoneAdminBreaksTheGlass(t *testing.T) {
	app := h.Start(t)
	p := app.Join("title@example.com", "title")
	b := signedIn(app, app.Admin, "/account/security")
	b.Device()
	addPasskey(b, "Sample laptop")
	b.Open("/admin/users/" + p.ID + "/security")
	b.Click("Disable")
	b.Fill("Reason", "Lost their key.")
	b.Click("Request reset")
	b.See("No eligible approver")
	b.Look("approvals-alone")

	app.Advance(stale)
	b.Click("Break glass")
	b.Click("Break glass")
	b.See("Give a reason")
	b.Fill("Reason", "A closing is due today.")
	b.Look("break-glass")
	b.Click("Break glass")
	b.Click("Use a passkey")
	b.See("Every admin has been told.", "A closing is due today.")
	b.Look("approvals-closed")
	for _, email := range []string{h.AdminEmail, p.Email} {
		h.Contains(t, app.Mail.Next(email, "Break-glass").Text, "A closing is due today.")
	}
}

func TestAdminDisablesASpareFactor(t *testing.T) {
	app := h.Start(t)
	p := app.Join("title@example.com", "title")
	own := signedIn(app, p, "/account/security")
	own.Click("Add an authenticator app")
	confirmApp(app, own)

	b := signedIn(app, app.Admin, "/admin/users/"+p.ID+"/security")
	b.Click("Disable Authenticator app")
	b.Look("disable-factor")
	b.Click("Disable")
	b.See("Factor disabled.")
	b.Miss("Authenticator app")
	b.Click("MFA events")
	b.See("Sample Admin removed an authenticator app from " + p.Email)
}
