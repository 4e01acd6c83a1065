// Package account serves what people see and do about themselves.
package account

import (
	"gatehouse/handlers/web"
	"gatehouse/models"
)

type area struct{ db *models.DB }

// Routes is the area's route table.
func Routes(db *models.DB) []web.Route {
	a := area{db}
	return []web.Route{
		web.Get("/", web.SignedIn, a.start),
		web.Get("/home", web.SignedIn, a.home),
	}
}
