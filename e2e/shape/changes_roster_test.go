package shape_test

import h "gatehouse/e2e/harness"

func init() {
	changes["POST /api/admin/users/import"] = func(w *world) func() *h.Response {
		return post(w.Admin.With("Content-Type", "text/csv"), "/api/admin/users/import", "Email,Roles\n"+w.email()+",borrower\n")
	}
}
