package tlsfiles

import (
	"context"
	"crypto/tls"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"
)

// Pair is a certificate chain and its key, as they were last read whole.
type Pair struct {
	certFile, keyFile string
	current           atomic.Pointer[tls.Certificate]
}

// Load reads the files for the first time.
func Load(certFile, keyFile string) (*Pair, error) {
	p := &Pair{certFile: certFile, keyFile: keyFile}
	_, err := p.reload()
	return p, err
}

// Config gives each new connection the current certificate.
func (p *Pair) Config() *tls.Config {
	return &tls.Config{
		MinVersion:     tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return p.current.Load(), nil },
	}
}

// Expires is when the current certificate ends.
func (p *Pair) Expires() time.Time { return p.current.Load().Leaf.NotAfter }

// Follow reads the files again and again until ctx ends. It goes by their content,
// because a renewal may swap a link or keep a file's time. While they do not make a
// pair, as between the writing of one and the other, the last good pair stays.
func (p *Pair) Follow(ctx context.Context, every time.Duration, log *slog.Logger) {
	var reported string
	for ticks := time.Tick(every); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		switch changed, err := p.reload(); {
		case err == nil:
			if reported = ""; changed {
				log.Info("serving a new TLS certificate", "expires", p.Expires())
			}
		case err.Error() != reported:
			reported = err.Error()
			log.Warn("the TLS files cannot be used, so the last good certificate stays", "cause", err, "expires", p.Expires())
		}
	}
}

func (p *Pair) reload() (changed bool, err error) {
	read, err := tls.LoadX509KeyPair(p.certFile, p.keyFile)
	if err != nil {
		return false, err
	}
	before := p.current.Swap(&read)
	return before == nil || !slices.EqualFunc(before.Certificate, read.Certificate, slices.Equal), nil
}
