// Package secret makes random tokens and keeps stored secrets under envelope
// encryption.
package secret
