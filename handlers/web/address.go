package web

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// clientAddress returns the rightmost address that is not a trusted proxy. If a
// trusted proxy wrote something unreadable, the address is unknown: the zero
// value, which no allowlist matches.
func clientAddress(r *http.Request, trusted []netip.Prefix) netip.Addr {
	client := parseAddress(r.RemoteAddr)
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		if !slices.ContainsFunc(trusted, func(proxy netip.Prefix) bool { return proxy.Contains(client) }) {
			break
		}
		if strings.TrimSpace(hop) != "" {
			client = parseAddress(hop)
		}
	}
	return client
}

// parseAddress reads an address with or without quotes, brackets, zone and port.
func parseAddress(text string) netip.Addr {
	text = strings.Trim(text, " \t\"")
	addr, err := netip.ParseAddr(strings.Trim(text, "[]"))
	if err != nil {
		withPort, _ := netip.ParseAddrPort(text)
		addr = withPort.Addr()
	}
	return addr.Unmap().WithZone("")
}
