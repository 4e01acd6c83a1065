// Package ui is the component kit from which every page is drawn.
//
// Components read the request's View from the context. So a field finds what
// was typed and what is wrong with it by itself, and a table finds its state in
// the URL.
package ui
