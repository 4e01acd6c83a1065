// Package fault is the one error type that models return to their callers.
package fault
