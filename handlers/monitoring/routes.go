// Package monitoring serves the dashboard and the alerts.
package monitoring

import (
	"gatehouse/handlers/web"
	"gatehouse/models"
)

// Routes is the area's route table.
func Routes(_ *models.DB) []web.Route { return nil }
