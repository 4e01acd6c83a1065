// Package static holds the stylesheet, scripts, font and icons. All are served
// from the binary; nothing comes from another site.
package static
