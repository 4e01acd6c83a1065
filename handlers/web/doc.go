// Package web is what every area of handlers shares: route tables and their
// guards, the middleware, rendering, and the mapping of faults to HTTP.
//
// An area returns a table of routes. A page route is an Echo handler that ends
// in Render, Done, Redirect or Reshow. An API route is a typed function, from
// which the OpenAPI document is made. Neither holds a rule: the guard refuses
// early, and the model has the last word.
package web
