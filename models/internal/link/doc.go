// Package link keeps the one-time links that are mailed to people. Only a hash
// of each token is stored, and only a successful POST uses one up.
package link
