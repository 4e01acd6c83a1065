// Package approvalui draws the inbox of changes that take two admins.
package approvalui
