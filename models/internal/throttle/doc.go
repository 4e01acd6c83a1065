// Package throttle keeps token buckets in PostgreSQL, so that a limit holds
// across processes.
package throttle
