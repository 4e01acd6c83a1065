// Package migrations brings a database up to date. Migrations only go forward,
// each is safe to run again, and a released one is never edited.
package migrations
