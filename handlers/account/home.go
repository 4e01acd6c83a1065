package account

import (
	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models/access"
	"gatehouse/views/accountui"
)

// start is where a sign-in lands when no page was asked for.
func (area) start(c echo.Context) error {
	if _, actor := web.Caller(c); actor.Can(access.ReadUsers) {
		return web.Redirect(c, "/admin/users", "")
	}
	return web.Redirect(c, "/home", "")
}

func (area) home(c echo.Context) error { return web.Render(c, "Home", accountui.Home()) }
