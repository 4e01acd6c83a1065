package applications

import (
	"context"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models/application"
	"gatehouse/views/applicationui"
)

func (area) registerForm(c echo.Context) error { return web.Render(c, title, applicationui.Register()) }

func (a area) register(c echo.Context) error {
	ctx, actor := web.Caller(c)
	in, err := web.Form[application.RegisterInput](c)
	if err != nil {
		return err
	}
	registered, err := application.Register(ctx, a.db, actor, in)
	if err != nil {
		return web.Reshow(c, err, a.registerForm)
	}
	return web.Done(c, registered.Name+" is registered.")
}

func (a area) registerJSON(ctx context.Context, in *web.Body[application.RegisterInput]) (application.Application, error) {
	return application.Register(ctx, a.db, web.Actor(ctx), in.Body)
}
