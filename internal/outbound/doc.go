// Package outbound makes the requests whose address an admin chose, so that they
// cannot be aimed at the network that the server stands in.
package outbound
