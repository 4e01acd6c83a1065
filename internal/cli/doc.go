// Package cli is the gatehouse command: a file for each thing that it can do.
package cli
