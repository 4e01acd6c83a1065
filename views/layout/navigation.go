// Package layout holds the shells that pages are drawn in.
package layout

import (
	"slices"

	"gatehouse/models/access"
)

type section struct {
	title string
	items []item
}

type item struct {
	label, icon, path string
	needs             access.Permission
}

var navigation = []section{
	{"", []item{
		{label: "Home", icon: "house", path: "/home"},
		{label: "My account", icon: "circle-user", path: "/account"},
	}},
	{"Admin", []item{
		{"Users", "users", "/admin/users", access.ReadUsers},
		{"Audit log", "scroll-text", "/admin/audit", access.ReadAudit},
		{"Settings", "settings", "/admin/settings", access.ReadSettings},
	}},
}

// visible leaves out what the actor may not open.
func (s section) visible(actor *access.Actor) []item {
	return slices.DeleteFunc(slices.Clone(s.items), func(i item) bool { return i.needs.Resource != "" && !actor.Can(i.needs) })
}
