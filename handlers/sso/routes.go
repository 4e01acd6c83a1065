// Package sso serves single sign-on and its settings.
package sso

import (
	"gatehouse/handlers/web"
	"gatehouse/models"
)

// Routes is the area's route table.
func Routes(_ *models.DB) []web.Route { return nil }
