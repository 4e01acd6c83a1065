// Package outbound makes the requests whose address an admin chose.
package outbound

import "net/netip"

// Guard refuses private and loopback addresses, except those in Allowed.
type Guard struct{ Allowed []netip.Prefix }
