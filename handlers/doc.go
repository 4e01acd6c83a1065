// Package handlers is the web server: the order of its middleware, and the list
// of its areas.
package handlers
