package browser_test

import (
	"testing"

	"github.com/tidwall/gjson"

	h "gatehouse/e2e/harness"
)

func TestOffboardingHandsOverAndLeavesARecord(t *testing.T) {
	app := h.Start(t)
	s := hireStaff(app)
	app.Admin.Patch("/api/admin/users/"+s.longID, h.JSON{"manager_id": s.john.ID}).Want(200)
	b := signedIn(app, app.Admin, "/admin/users/"+s.john.ID)
	b.Click("Offboard")
	b.Look("user-offboard")
	b.Fill("Successor", "nobody@example.com")
	b.Click("Offboard")
	b.See("Nobody whom you can see has this email.")
	b.Fill("Successor", s.mary.Email)
	b.Click("Offboard")
	b.See(johnName+" is offboarded", "1 role ended", "1 session revoked", "1 direct report handed over")
	h.Lacks(t, b.Text(), "0 direct grants")
	b.Look("user-offboard-summary")
	record := gjson.Parse(b.Download("Download record", "access-record.json"))
	h.Equal(t, "roles in the record", record.Get("roles|@ugly").Raw, `["lender"]`)
	h.Equal(t, "successor in the record", record.Get("successor_id").String(), s.mary.ID)
	b.Click("Done")
	awaitTexts(t, b, openRow, johnName+" No roles Disabled")
	b.Miss(johnName + " is offboarded.")
	b.Look("user-offboarded")
	s.john.Get("/api/auth/session").Want(401)

	b.Click(longName)
	b.See("Manager " + maryName)
	b.Click(maryName)
	b.See("Branch North")
}

func TestPersonalDataIsExported(t *testing.T) {
	app := h.Start(t)
	p := app.Join("borrower@example.com", "borrower")
	b := signedIn(app, app.Admin, "/admin/users/"+p.ID)
	b.Click("Export data")
	b.See("Export all that is held about " + p.Email + "?")
	b.Look("user-export")
	data := b.Download("Export", "personal-data.json")
	h.Contains(t, data, p.Email, "invitation_accepted")
	h.Lacks(t, data, "argon2", p.Token())
	b.Miss("Export all that is held")
	h.Equal(t, "exports recorded", app.Events("personal_data_exported"), 1)
}

func TestDeletedUserLeavesTheList(t *testing.T) {
	app := h.Start(t)
	s := hireStaff(app)
	b := signedIn(app, app.Admin, "/admin/users?role=legal")
	b.Click(longName)
	b.Click("Delete")
	b.See("Delete "+longName+"?", "This cannot be undone.")
	b.Look("user-delete")
	b.Click("Delete")
	b.At("/admin/users?role=legal")
	b.See("Account deleted.")
	awaitTexts(t, b, ".row-link", maryName)
	b.Open("/admin/users/" + s.longID)
	b.See("Not found")
}
