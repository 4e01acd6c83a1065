package web

import (
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"
)

// Next returns the page that the visitor asked for before signing in.
func Next(c echo.Context) string { return localPath(c.QueryParam("next")) }

// WithNext returns the address of a step that will lead on to next.
func WithNext(step, next string) string {
	if next = localPath(next); next == "/" {
		return step
	}
	return step + "?next=" + url.QueryEscape(next)
}

// PathAt returns the address of a path at another origin, which it cannot leave.
func PathAt(origin, path string) string { return origin + localPath(path) }

// Carries reports whether an address would survive as the next of a step.
func Carries(next string) bool { return localPath(next) == next }

// localPath returns path if every browser would take it for one on this site,
// and otherwise the start page. Browsers read a backslash as a slash, and drop
// tabs and line breaks.
func localPath(path string) string {
	suspect := func(r rune) bool { return r <= ' ' || r > '~' || r == '\\' }
	if !strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.ContainsFunc(path, suspect) || len(path) > 2000 {
		return "/"
	}
	return path
}
