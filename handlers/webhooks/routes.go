// Package webhooks serves the webhooks and their deliveries.
package webhooks

import (
	"gatehouse/handlers/web"
	"gatehouse/models"
)

// Routes is the area's route table.
func Routes(_ *models.DB) []web.Route { return nil }
