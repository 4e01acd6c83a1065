package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"gatehouse/models/fault"
)

const (
	maxBody = 1 << 20
	// formRoom is for the fields that a form sends beside its file.
	formRoom = 64 << 10
	// uploadTime lets 20 MB arrive at one megabit a second.
	uploadTime = 3 * time.Minute
	// fileTime lets a file wait for others to be read, and then be read itself.
	fileTime = 2 * time.Minute
)

func (s *Site) readBody(c echo.Context) error {
	req, r := c.Request(), requestOf(Context(c))
	limit, tooLarge := int64(maxBody), fault.From(fault.TooLarge())
	if r.route.maxFile > 0 && (req.ContentLength > maxBody || req.ContentLength < 0) {
		if err := s.admitUpload(c); err != nil {
			return err
		}
		limit, tooLarge.Message = r.route.maxFile+formRoom, fmt.Sprintf("The file is larger than %d MB.", r.route.maxFile>>20)
		if req.ContentLength > limit {
			return tooLarge
		}
	}
	var body bytes.Buffer
	if limit > maxBody && req.ContentLength > 0 {
		body.Grow(int(req.ContentLength) + bytes.MinRead)
	}
	_, err := body.ReadFrom(http.MaxBytesReader(c.Response().Writer, req.Body, limit))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return tooLarge
	}
	if err != nil {
		return fault.Malformed("The request's body did not arrive whole.", err)
	}
	r.body = body.Bytes()
	req.Body = heldBody{bytes.NewReader(r.body)}
	return nil
}

// heldBody lets go of its bytes when it is closed.
type heldBody struct{ *bytes.Reader }

func (b heldBody) Close() error {
	b.Reset(nil)
	return nil
}

// takeBody hands the body over, so that a large one is freed as soon as its taker is done.
func (r *request) takeBody() (body []byte) {
	body, r.body = r.body, nil
	_ = r.echo.Request().Body.Close()
	return body
}

// workTime is how long the request may take once its body has arrived.
func (r *request) workTime() time.Duration {
	if r.route.workTime == 0 {
		return RequestTimeout
	}
	allowWriting(r.echo, r.route.workTime+RequestTimeout)
	return r.route.workTime
}

func allowWriting(c echo.Context, d time.Duration) {
	_ = http.NewResponseController(c.Response()).SetWriteDeadline(time.Now().Add(d)) // At worst, the server's own stays.
}

// admitUpload applies the guard before a large body is read. It is applied again
// in its usual place, since rights can end while a file is on its way.
func (s *Site) admitUpload(c echo.Context) error {
	req := c.Request()
	ctx, cancel := context.WithTimeout(req.Context(), RequestTimeout)
	defer cancel()
	c.SetRequest(req.WithContext(ctx))
	defer c.SetRequest(req)
	return s.Identify(s.Admit(func(c echo.Context) error {
		allowWriting(c, uploadTime+RequestTimeout)
		return http.NewResponseController(c.Response()).SetReadDeadline(time.Now().Add(uploadTime))
	}))(c)
}
