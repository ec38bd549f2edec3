// Package access decides who may reach a service: where it may listen, which tokens and sessions it takes, its
// certificate, and what it shows to NATS.
package access

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
)

// Config is what the flags say about access. Its zero value is a service with no credentials, for loopback.
type Config struct {
	ReadToken, WriteToken Secret
	TLSCert, TLSKey       string
	// AllowUnauthenticated lifts the refusal to start. It never switches off a token or a password that is set.
	AllowUnauthenticated bool
	// Hosts are further names by which a service with no tokens may be called.
	Hosts []string
	NATS  Login
}

// Load reads the secrets' files, and refuses tokens that are unsafe or do not go together.
func (c *Config) Load() error {
	if err := errors.Join(c.ReadToken.Load("read-token"), c.WriteToken.Load("write-token"), c.NATS.Load()); err != nil {
		return err
	}
	read, write := c.ReadToken.Value, c.WriteToken.Value
	switch {
	case write != "" && read == "":
		return errors.New("--write-token needs --read-token too, or the figures would be open to all")
	case write != "" && read == write:
		return errors.New("--read-token and --write-token are the same, so every reader could write; give each its own")
	case (c.TLSCert == "") != (c.TLSKey == ""):
		return errors.New("--tls-cert and --tls-key go together")
	}
	for _, host := range c.Hosts {
		if strings.ContainsAny(host, "/*") {
			return errors.New("--allow-host takes plain names, such as solvency.example.com")
		}
	}
	return errors.Join(c.ReadToken.checkStrength("read-token"), c.WriteToken.checkStrength("write-token"))
}

// CheckHTTP refuses to serve HTTP beyond loopback with no token.
func (c *Config) CheckHTTP(address string) error {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return fmt.Errorf("--listen cannot be %q; write HOST:PORT, such as 127.0.0.1:8080", address)
	}
	if isLoopback(host) || c.ReadToken.Value != "" || c.AllowUnauthenticated {
		return nil
	}
	return fmt.Errorf("--listen %s is open to other machines; set --read-token (and --write-token, for a monitor to take events), "+
		"listen on 127.0.0.1, or pass --allow-unauthenticated", address)
}

// CheckNATS refuses to run the built-in NATS beyond loopback with no password, or anywhere with a weak one.
func (c *Config) CheckNATS(address string) error {
	if NATSIsLocal(address) || c.NATS.Password.Value != "" || c.AllowUnauthenticated {
		return c.NATS.Password.checkStrength("nats-password")
	}
	if _, _, err := net.SplitHostPort(address); err != nil {
		return fmt.Errorf("--nats-listen cannot be %q; write HOST:PORT, such as 127.0.0.1:4222", address)
	}
	return fmt.Errorf("--nats-listen %s is open to other machines; set --nats-password, listen on 127.0.0.1, or pass --allow-unauthenticated", address)
}

// NATSIsLocal tells whether the built-in NATS would listen on loopback, as it does when it is given no host.
func NATSIsLocal(address string) bool {
	host, _, err := net.SplitHostPort(address)
	return address == "" || err == nil && (host == "" || isLoopback(host))
}

// isLoopback looks no name up, since the answer could change before the port is bound.
func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// KnowsHost tells whether a request's Host header can be trusted to mean this service. A web page can point a name of
// its own at 127.0.0.1 and then read it as its own origin; it cannot do that with an IP address or with localhost.
func KnowsHost(header string, names []string) bool {
	host := bareHost(header)
	if _, err := netip.ParseAddr(host); err == nil || host == "" || host == "localhost" {
		return true
	}
	for _, name := range names {
		if bareHost(name) == host {
			return true
		}
	}
	return false
}

func bareHost(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(address, "[] "), "."))
}
