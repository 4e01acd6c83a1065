// Package geo finds the place of an address in a MaxMind-format file.
package geo
