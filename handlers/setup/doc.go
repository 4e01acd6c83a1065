// Package setup serves the one-time creation of the first organisation.
package setup
