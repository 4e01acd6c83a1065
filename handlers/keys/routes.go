// Package keys serves API keys.
package keys

import (
	"gatehouse/handlers/web"
	"gatehouse/models"
)

// Routes is the area's route table.
func Routes(_ *models.DB) []web.Route { return nil }
