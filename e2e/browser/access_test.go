package browser_test

import (
	"testing"
	"time"

	h "gatehouse/e2e/harness"
)

func TestApprovalLimitIsExplained(t *testing.T) {
	app := startWithPack(t, "branch-lending")
	app.Join("officer@example.com", "loan_officer")
	manager := app.Join("manager@example.com", "loan_manager")
	b := signedIn(app, app.Admin, "/admin/users/"+manager.ID+"/roles")
	b.Click("Edit scope")
	b.Fill("Branches", "North, East")
	b.Look("scope")
	b.Click("Save")
	b.See("Branches North, East")

	b.Click("Test a record")
	b.Choose("Permission", "Loans: approve loan")
	b.Fill("The record's amount", "500000")
	b.Fill("The record's branch", "North")
	b.Click("Check")
	b.See("Allowed")
	b.Look("tester-allowed")
	b.Fill("The record's amount", "500000.01")
	b.Click("Check")
	b.See("Denied")
	b.Focused("Check")
	b.Look("tester-denied")
	b.Fill("User's email", "nobody@example.com")
	b.Click("Check")
	b.See("Nobody whom you can see has that email.")

	b.Click("Who can")
	b.Choose("Permission", "Loans: review application")
	b.See("officer@example.com", "3 users")
	b.Choose("Permission", "Loans: approve loan")
	b.See("2 users", "manager@example.com", "amount is at most 500")
	b.Look("who-can")
}

func TestDatedAssignmentAndDirectGrant(t *testing.T) {
	app := h.Start(t)
	p := app.Join("borrower@example.com", "borrower")
	b := signedIn(app, app.Admin, "/admin/users/"+p.ID+"/roles")
	const day = 24 * time.Hour
	b.Click("Assign role")
	b.Click("Investor")
	b.FillTime("Starts", app.Now().Add(2*day))
	b.FillTime("Ends", app.Now().Add(day))
	b.Click("Assign")
	b.Focused("Ends")
	b.Look("assign-role")
	b.FillTime("Ends", app.Now().Add(9*day))
	b.Click("Assign")
	b.See("Role assigned.", "Scheduled", "Starts", "Ends")
	h.Lacks(t, b.Text(), "The role Investor")

	b.Click("Give grant")
	b.Choose("Resource", "Reports")
	b.Fill("Only this record", "sample-42")
	b.FillTime("Ends", app.Now().Add(3*day))
	b.Click("Give grant")
	b.Focused("Reason")
	b.Look("give-grant")
	b.Fill("Reason", "A sample dispute")
	b.Click("Give grant")
	b.See("Grant given.", "Reports: Read on record sample-42", "A sample dispute", "A direct grant")
	b.Look("user-roles")

	b.Click("Revoke the grant on Reports")
	awaitTexts(t, b, "dialog p.font-medium", "Reports: Read on record sample-42")
	b.Look("revoke-grant")
	b.Click("Revoke")
	b.See("Grant revoked.")
	b.Miss("sample-42")
}
