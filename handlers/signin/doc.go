// Package signin serves the ways in and out.
package signin
