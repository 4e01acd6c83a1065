// Package geo finds the place of an address in a MaxMind-format file.
package geo

// Places is an open file. A nil one knows no place.
type Places struct{}

// Open returns nil for an empty path.
func Open(_ string) (*Places, error) { return nil, nil }
