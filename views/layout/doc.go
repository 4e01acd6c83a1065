// Package layout holds the shells that pages are drawn in.
package layout
