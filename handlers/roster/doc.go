// Package roster serves the import and export of users.
package roster
