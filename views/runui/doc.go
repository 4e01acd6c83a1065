// Package runui draws bulk operations on users.
package runui
