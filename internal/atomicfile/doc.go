// Package atomicfile writes private files that are whole or absent, even after
// a crash.
package atomicfile
