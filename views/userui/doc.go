// Package userui draws Admin → Users.
package userui
