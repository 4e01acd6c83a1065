package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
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
	req.Body, r.body = io.NopCloser(&body), body.Bytes()
	return nil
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
		connection, arrival := http.NewResponseController(c.Response().Writer), time.Now().Add(uploadTime)
		return errors.Join(connection.SetReadDeadline(arrival), connection.SetWriteDeadline(arrival.Add(2*RequestTimeout)))
	}))(c)
}
