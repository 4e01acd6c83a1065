package audit

import (
	"context"
	"fmt"

	"github.com/labstack/echo/v4"

	"gatehouse/handlers/web"
	"gatehouse/models/trail"
	"gatehouse/views/auditui"
)

const text = "text/plain; charset=utf-8"

func (area) exportForm(c echo.Context) error { return web.Render(c, title, auditui.Export()) }

func (a area) export(ctx context.Context, in *trail.ExportInput) (web.File, error) {
	file, err := trail.Export(ctx, a.db, web.Actor(ctx), *in)
	if file.NextCursor != "" {
		web.SetHeader(ctx, "X-Next-Cursor", file.NextCursor)
	}
	return web.File{Name: file.Name, ContentType: file.ContentType, Write: file.Write}, err
}

func (a area) key(ctx context.Context, _ *web.None) (web.File, error) {
	key, err := trail.PublicKey(a.db, web.Actor(ctx))
	return web.Bytes("audit-key.txt", text, []byte(key+"\n")), err
}

func (a area) checkpoint(ctx context.Context, _ *web.None) (web.File, error) {
	c, err := trail.Checkpoint(ctx, a.db, web.Actor(ctx))
	return web.Bytes(fmt.Sprintf("checkpoint-%d.txt", c.Size), text, []byte(c.Signed)), err
}
