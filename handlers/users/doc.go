// Package users serves Admin → Users.
package users
