// Package orgui draws the organisations.
package orgui
