// Package example makes sample values that satisfy a JSON schema.
package example
