// Package roles serves the roles and what they allow.
package roles

import (
	"context"
	"net/http"

	"gatehouse/handlers/web"
	"gatehouse/models"
	"gatehouse/models/access"
	"gatehouse/models/page"
)

type area struct{ db *models.DB }

// Routes is the area's route table.
func Routes(db *models.DB) []web.Route {
	a := area{db}
	return []web.Route{
		web.API(http.MethodGet, "/api/admin/roles", web.Can(access.ReadUsers), "List roles", a.listJSON),
	}
}

func (area) listJSON(ctx context.Context, _ *web.None) (page.Of[access.Role], error) {
	return page.Whole(web.Actor(ctx).Policy.Roles), nil
}
