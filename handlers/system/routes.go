package system

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models"
	"gatehouse/static"
)

type area struct{ db *models.DB }

// Routes is the area's route table.
func Routes(db *models.DB) []web.Route {
	a := area{db}
	return []web.Route{
		web.Get("/healthz", web.Open, alive),
		web.Get("/readyz", web.Open, a.ready),
		web.Get("/static/*", web.Open, echo.WrapHandler(static.Handler())),
	}
}

func alive(c echo.Context) error { return c.String(http.StatusOK, "ok\n") }

func (a area) ready(c echo.Context) error {
	if a.db.Ping(web.Context(c)) != nil {
		return c.String(http.StatusServiceUnavailable, "the database does not answer\n")
	}
	return alive(c)
}
