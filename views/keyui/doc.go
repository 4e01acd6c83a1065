// Package keyui draws the API keys.
package keyui
