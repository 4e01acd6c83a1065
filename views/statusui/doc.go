// Package statusui draws the status page.
package statusui
