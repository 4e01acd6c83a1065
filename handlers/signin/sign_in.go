package signin

import (
	"context"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models/login"
	"gatehouse/models/org"
	"gatehouse/models/session"
	"gatehouse/views/signinui"
)

func (a area) signInForm(c echo.Context) error {
	ctx, actor := web.Caller(c)
	if actor.SignedIn() && c.QueryParam("notice") == "" && c.Request().Method == echo.GET {
		return web.Redirect(c, web.Next(c), "")
	}
	waiting, err := org.NeedsSetup(ctx, a.db)
	switch {
	case err != nil:
		return err
	case waiting:
		return web.RenderDoor(c, "Set up", signinui.AwaitingSetup())
	}
	return web.RenderDoor(c, "Sign in", signinui.SignIn())
}

func (a area) signIn(c echo.Context) error {
	ctx, previous := web.Caller(c)
	in, err := web.Form[login.Credentials](c)
	if err != nil {
		return err
	}
	state, err := login.WithPassword(ctx, a.db, previous.Origin, session.Cookie, in)
	if err != nil {
		return web.Reshow(c, err, a.signInForm)
	}
	if previous.SignedIn() { // Its cookie is about to be replaced, so nobody could end it later.
		if err := session.SignOut(ctx, a.db, previous); err != nil {
			return err
		}
	}
	if err := web.SetSessionCookie(ctx, state.Token, state.ExpiresAt); err != nil {
		return err
	}
	return web.Redirect(c, web.Next(c), "")
}

func (a area) signInJSON(ctx context.Context, in *web.Body[login.Credentials]) (login.State, error) {
	return login.WithPassword(ctx, a.db, web.Origin(ctx), session.Bearer, in.Body)
}
