package web

import (
	"net/http"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"
)

// Route is a row of a route table.
type Route struct {
	Method string
	Path   string
	Guard  Guard

	page     echo.HandlerFunc
	endpoint func(huma.API, Route)
	status   int
	secrets  []string // The response's show-once fields.
	maxFile  int64
	workTime time.Duration

	readsAccount bool
}

// Get is a route that draws a page, a dialog or a file.
func Get(path string, guard Guard, handler echo.HandlerFunc) Route {
	return Route{Method: http.MethodGet, Path: path, Guard: guard, page: handler}
}

// Post is a route that takes a form. It shares its path with the Get that draws
// the form, if there is one.
func Post(path string, guard Guard, handler echo.HandlerFunc) Route {
	return Route{Method: http.MethodPost, Path: path, Guard: guard, page: handler}
}

// Answers sets the status of an endpoint's success.
func (r Route) Answers(status int) Route {
	r.status = status
	return r
}

// TakesFile raises the route's body limit, for callers whom its guard admits.
func (r Route) TakesFile(size int64) Route {
	r.maxFile, r.workTime = size, fileTime
	return r
}

// Takes gives the route longer than RequestTimeout.
func (r Route) Takes(longest time.Duration) Route {
	r.workTime = longest
	return r
}

// ReadsAccount has the session look-up bring the caller's account along, for Account.
func (r Route) ReadsAccount() Route {
	r.readsAccount = true
	return r
}

// ShownOnce keeps the whole of an endpoint's answer out of what an Idempotency-Key repeats.
func (r Route) ShownOnce() Route {
	r.secrets = []string{everything}
	return r
}

const everything = "*"

func (r Route) String() string { return r.Method + " " + r.Path }

func isAPI(path string) bool { return strings.HasPrefix(path, "/api/") }
