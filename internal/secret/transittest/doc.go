// Package transittest stands in for the transit engine of Vault or OpenBao. It
// follows OpenBao's API reference for encrypt and decrypt, and does nothing else.
package transittest
