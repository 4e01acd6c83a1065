// Package rosterui draws the import of users.
package rosterui
