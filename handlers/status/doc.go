// Package status serves the health of the whole installation.
package status
