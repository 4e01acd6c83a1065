// Package monitoring serves the dashboard and the alerts.
package monitoring
