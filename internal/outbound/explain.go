package outbound

import (
	"crypto/tls"
	"errors"
	"net"
	"syscall"
)

// Explain puts a failure into words that are safe to show and to log. The error's
// own text is not: it quotes the URL, and may quote what the other side sent.
func Explain(err error) string {
	timed, _ := errors.AsType[net.Error](err)
	switch {
	case errors.Is(err, ErrMalformed):
		return "Enter a URL that starts with https://."
	case errors.Is(err, ErrNotPublic):
		return "The address is private or reserved. The operator can allow it with GATEHOUSE_OUTBOUND_ALLOW."
	case errors.Is(err, ErrNeedsHTTPS):
		return "Use https. Plain http is only for addresses that the operator allows."
	case errors.As(err, new(*net.DNSError)):
		return "The host's name could not be resolved."
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return "The host's certificate is not trusted, has expired or is for another name."
	case errors.Is(err, syscall.ECONNREFUSED):
		return "The host refused the connection."
	case timed != nil && timed.Timeout():
		return "The host did not answer in time."
	}
	return "The connection failed before a valid answer arrived."
}
