// Package event names what can happen and describes one occurrence of it.
package event
