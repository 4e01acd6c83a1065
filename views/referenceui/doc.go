// Package referenceui draws the API reference.
package referenceui
