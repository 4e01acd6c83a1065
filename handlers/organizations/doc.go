// Package organizations serves the first organisation's view of them all.
package organizations
