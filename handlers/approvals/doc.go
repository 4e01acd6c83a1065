// Package approvals serves the inbox of changes that take two admins.
package approvals
