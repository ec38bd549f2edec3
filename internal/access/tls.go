package access

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"sync"
	"time"
)

// renewEvery is how often the certificate's files are read again, so that a renewal needs no restart.
const renewEvery = time.Minute

// ServerTLS gives the settings for a listener, or nil if there is no certificate.
func (c *Config) ServerTLS(log *slog.Logger) (*tls.Config, error) {
	if c.TLSCert == "" {
		return nil, nil
	}
	pair := &keyPair{certFile: c.TLSCert, keyFile: c.TLSKey}
	if _, err := pair.at(time.Now()); err != nil {
		return nil, err
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		certificate, err := pair.at(time.Now())
		if err != nil {
			log.Warn("the old certificate stays in use", "error", err)
		}
		return certificate, nil
	}}, nil
}

type keyPair struct {
	certFile, keyFile string

	mutex  sync.Mutex
	read   time.Time
	latest *tls.Certificate
}

// at gives the last certificate that could be read, even with an error.
func (p *keyPair) at(now time.Time) (*tls.Certificate, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if now.Sub(p.read) < renewEvery {
		return p.latest, nil
	}
	p.read = now
	certificate, err := tls.LoadX509KeyPair(p.certFile, p.keyFile)
	if err != nil {
		return p.latest, fmt.Errorf("--tls-cert and --tls-key must name the PEM files of a certificate and its key: %w", withoutPath(err))
	}
	p.latest = &certificate
	return p.latest, nil
}
