// Package signinui draws the pages that come before the console.
package signinui
