package api_test

import (
	"slices"
	"strings"
	"testing"

	h "gatehouse/e2e/harness"
)

func TestTenBackupCodesWorkOnceEachAndWarnWhenFewRemain(t *testing.T) {
	app := h.Start(t)
	p := app.Join("a@example.com", "lender")
	codes := p.AddBackupCodes()
	h.Equal(t, "distinct codes", len(slices.Compact(slices.Sorted(slices.Values(codes)))), 10)
	for i, code := range codes {
		typed := []string{code, strings.ToUpper(code), " " + strings.ReplaceAll(code, "-", " ")}[i%3]
		p.Client = p.Adopt(p.Verify("backup_code", typed))
		count := p.Get(codesPath).Want(200)
		h.Equal(t, "remaining", int(count.Get("remaining").Int()), 9-i)
		h.Equal(t, "low", count.Get("low").Bool(), i >= 6)
		if i == 0 {
			wantRefused(t, p.Begin().Verify("backup_code", code))
		}
	}
	h.Equal(t, "events", []int{app.Events("backup_codes_generated"), app.Events("backup_code_used")}, []int{1, 10})
	app.Mail.Next(p.Email, "1 code left")
}

func TestBackupCodeIsSpentOnceUnderARace(t *testing.T) {
	app := h.Start(t)
	p, twin := app.Join("a@example.com", "lender"), app.Twin()
	code := p.AddBackupCodes()[0]
	sessions := []*h.Client{p.Begin(), p.Begin(), p.Begin().On(twin), p.Begin().On(twin)}
	h.Equal(t, "statuses", h.Race(4, func(i int) *h.Response { return sessions[i].Verify("backup_code", code) }), map[int]int{200: 1, 401: 3})
	h.Equal(t, "uses", app.Events("backup_code_used"), 1)
}

func TestBackupCodesAreReplacedWholeAndBelongToOnePerson(t *testing.T) {
	app := h.Start(t)
	p := app.Join("a@example.com", "lender")
	old, fresh := p.AddBackupCodes(), p.AddBackupCodes()
	app.Mail.Next(p.Email, "backup codes were replaced")
	wantRefused(t, p.Begin().Verify("backup_code", old[0]))
	wantRefused(t, p.Begin().Verify("backup_code", app.Admin.AddBackupCodes()[0]))
	wantStatus(t, p.Begin().Verify("backup_code", fresh[0]), "authenticated")
}

func TestBackupCodesNeverStandAlone(t *testing.T) {
	app := h.Start(t)
	p := app.Join("a@example.com", "borrower")
	p.Post(codesPath+"/generate", nil).Refused(409, "conflict")
	phone := p.AddTOTP()
	p.AddBackupCodes()
	p.Delete(factorsPath + phone.ID).Want(200)
	h.Equal(t, "remaining", p.Get(codesPath).Text("remaining"), "0")
}
