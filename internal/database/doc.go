// Package database connects to PostgreSQL and migrates it.
package database
