// Package roleui draws roles and what they allow.
package roleui
