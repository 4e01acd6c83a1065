package users

import (
	"context"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models/page"
	"gatehouse/models/user"
	"gatehouse/views/userui"
)

func (a area) list(c echo.Context) error {
	ctx, actor := web.Caller(c)
	filter, err := web.Query[user.Filter](c)
	if err != nil {
		return err
	}
	users, err := user.List(ctx, a.db, actor, filter)
	if err != nil {
		return err
	}
	return web.Render(c, "Users", userui.List(users))
}

func (a area) listJSON(ctx context.Context, filter *user.Filter) (page.Of[user.User], error) {
	return user.List(ctx, a.db, web.Actor(ctx), *filter)
}
