// Package tour serves the page that only `gatehouse demo` has.
package tour
