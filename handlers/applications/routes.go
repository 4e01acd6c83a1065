// Package applications serves forward-auth, and the hosts that are registered for it.
package applications

import (
	"gatehouse/handlers/web"
	"gatehouse/models"
)

// Routes is the area's route table.
func Routes(_ *models.DB) []web.Route { return nil }
