// Package mfaui draws factors, and the forms that add and prove them.
package mfaui
