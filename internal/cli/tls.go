package cli

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"time"

	"gatehouse/internal/config"
	"gatehouse/internal/tlsfiles"
)

// loadCertificate returns nil when Gatehouse does not end TLS itself.
func loadCertificate(c config.Config) (*tlsfiles.Pair, error) {
	if !c.ServesTLS() {
		return nil, nil
	}
	pair, err := tlsfiles.Load(c.TLSCertFile, c.TLSKeyFile)
	if unread, ok := errors.AsType[*fs.PathError](err); ok {
		err = unread.Err // By mistake, the path may be the key itself.
	}
	if err != nil {
		return nil, fmt.Errorf("GATEHOUSE_TLS_CERT_FILE and GATEHOUSE_TLS_KEY_FILE cannot be used (%w): name a PEM certificate chain and its key", err)
	}
	return pair, nil
}

// secure puts TLS on the listener if there is a certificate, which it follows until ctx ends.
func (in *installation) secure(ctx context.Context, listener net.Listener, log *slog.Logger) net.Listener {
	if in.config.ListensInClear() {
		log.Warn("other machines can reach this server without TLS: set GATEHOUSE_BASE_URL to https, with GATEHOUSE_TLS_CERT_FILE or a proxy")
	}
	if in.certificate == nil {
		return listener
	}
	go in.certificate.Follow(ctx, 2*time.Second, log)
	config := in.certificate.Config()
	config.NextProtos = []string{"h2", "http/1.1"}
	return tls.NewListener(listener, config)
}
