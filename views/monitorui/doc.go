// Package monitorui draws the dashboard and the alerts.
package monitorui
