package outbound

import (
	"net"
	"net/http"
	"net/netip"
	"syscall"
	"time"
)

const (
	// Timeout bounds a request, from looking the name up to the end of the answer.
	Timeout = 10 * time.Second

	maxBody   = 1 << 20
	maxHeader = 64 << 10
)

// Client returns a client that checks each address as it connects, so a name
// cannot pass the check and then resolve to something else. It uses no proxy,
// returns a redirect without following it, and bounds time and size.
func (g Guard) Client() *http.Client {
	return &http.Client{
		Transport:     byScheme{encrypted: g.transport(true), plain: g.transport(false)},
		Timeout:       Timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

func (g Guard) transport(encrypted bool) *http.Transport {
	dialer := &net.Dialer{Timeout: Timeout, Control: func(_, address string, _ syscall.RawConn) error {
		resolved, err := netip.ParseAddrPort(address)
		if err != nil {
			return ErrNotPublic
		}
		return g.Check(resolved.Addr(), encrypted)
	}}
	return &http.Transport{
		DialContext: dialer.DialContext, TLSHandshakeTimeout: Timeout, IdleConnTimeout: 30 * time.Second, MaxResponseHeaderBytes: maxHeader,
	}
}

// byScheme has a transport for each scheme, because a dialer is not told which it serves.
type byScheme struct{ encrypted, plain *http.Transport }

func (s byScheme) RoundTrip(req *http.Request) (*http.Response, error) {
	transport := s.plain
	if req.URL.Scheme == "https" {
		transport = s.encrypted
	}
	res, err := transport.RoundTrip(req)
	if err == nil {
		res.Body = http.MaxBytesReader(nil, res.Body, maxBody)
	}
	return res, err
}

// CloseIdleConnections serves http.Client's method of that name.
func (s byScheme) CloseIdleConnections() {
	s.encrypted.CloseIdleConnections()
	s.plain.CloseIdleConnections()
}
