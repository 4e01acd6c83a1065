package ui

import (
	"context"
	"net/url"
	"slices"
	"time"

	"gatehouse/models/access"
)

// View is what every component may know about the request.
type View struct {
	Actor access.Actor
	URL   *url.URL
	Now   time.Time
	CSRF  string
	Toast string
	Form  Submission
}

// Submission is a form that was refused.
type Submission struct {
	Values  url.Values
	Fields  map[string]string // What is wrong with each field.
	Problem string            // What is wrong with the whole.
}

type viewKey struct{}

// WithView returns a context in which components can be rendered.
func WithView(ctx context.Context, v View) context.Context {
	return context.WithValue(ctx, viewKey{}, &v)
}

// ViewOf returns the request's View.
func ViewOf(ctx context.Context) *View { return ctx.Value(viewKey{}).(*View) }

// Actor returns who is looking.
func Actor(ctx context.Context) *access.Actor { return &ViewOf(ctx).Actor }

// Param returns a parameter of the page's URL.
func Param(ctx context.Context, name string) string { return ViewOf(ctx).URL.Query().Get(name) }

// WithParam returns the page's URL with one parameter changed, at its first page.
func WithParam(ctx context.Context, name, value string) string {
	u := ViewOf(ctx).URL
	query := u.Query()
	query.Del("cursor")
	query.Set(name, value)
	return u.Path + "?" + query.Encode()
}

// ListParam carries a list's own query to the pages that are opened from it.
const ListParam = "list"

// FromList returns the address of such a page.
func FromList(path, query string) string {
	if query == "" {
		return path
	}
	return path + "?" + ListParam + "=" + url.QueryEscape(query)
}

// value returns what was typed into a field, or else its initial value.
func (s Submission) value(name, initial string) string {
	if s.Values == nil {
		return initial
	}
	return s.Values.Get(name)
}

func (s Submission) chosen(name, value string, initially bool) bool {
	if s.Values == nil {
		return initially
	}
	return slices.Contains(s.Values[name], value)
}
