package shape_test

import (
	"time"

	h "gatehouse/e2e/harness"
	"gatehouse/internal/archive"
)

func init() {
	changes["POST /api/admin/audit/integrity"] = func(w *world) func() *h.Response {
		w.Admin.SignIn() // A sweep may have ended the session while the archive's case had the clock ahead.
		w.Admin.Get("/api/admin/audit/checkpoint").Want(200)
		return post(w.Admin.Client, "/api/admin/audit/integrity", h.JSON{})
	}
	changes["POST /api/admin/audit/archive"] = func(w *world) func() *h.Response {
		w.DB.Archive = archive.Folder(w.TempDir())
		w.Admin.SignIn()
		const later = 92 * 24 * time.Hour
		w.Advance(later)
		admin := w.Admin.NewSession()
		w.Seal()
		w.Advance(-later)
		w.Exec("DELETE FROM rate_limits") // Or that sign-in would count against the next 92 days.
		return func() *h.Response {
			w.Advance(later)
			defer w.Advance(-later) // The other cases count on no time having passed.
			return admin.Post("/api/admin/audit/archive", nil)
		}
	}
}
