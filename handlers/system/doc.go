// Package system serves static files and health probes.
package system
