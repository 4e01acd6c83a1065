// Package runs serves bulk operations on users, and their progress.
package runs
