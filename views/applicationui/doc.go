// Package applicationui draws the registered applications, and the way into one.
package applicationui
