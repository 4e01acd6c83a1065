// Package device puts a User-Agent header into words.
package device
