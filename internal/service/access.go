package service

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/web"
)

// serviceInbox starts the subjects on which an outside NATS hands us events. Under the usual _INBOX, a producer that
// may hear its acknowledgements could hear every portfolio's events too.
const serviceInbox = "_RUINWATCH"

// checkAccess refuses a listener that would be open by accident. It comes before anything is bound or started.
func (s *Service) checkAccess() (err error) {
	config := &s.config
	if err := config.Access.Load(); err != nil {
		return err
	}
	var refusals []error
	if config.Listen != "" {
		refusals = append(refusals, config.Access.CheckHTTP(config.Listen))
	}
	if config.NATS == "" {
		refusals = append(refusals, config.Access.CheckNATS(config.NATSListen))
	}
	if config.Postgres != "" {
		refusals = append(refusals, access.CheckPostgresURL(config.Postgres))
	}
	if err := errors.Join(refusals...); err != nil {
		return err
	}
	if tokens, password := config.Access.ReadToken.Value != "", config.Access.NATS.Password.Value != ""; config.NATS == "" {
		if tokens && !password {
			config.Log.Warn("the tokens guard HTTP alone: whoever reaches the built-in NATS can send and read events; set --nats-password")
		} else if password && !tokens {
			config.Log.Warn("the password guards NATS alone: whoever reaches HTTP can read figures and send events; set --read-token")
		}
	}
	s.tls, err = config.Access.ServerTLS(config.Log)
	return err
}

func (s *Service) guard(handler http.Handler, publicURL func() string) http.Handler {
	return web.Guard(&s.config.Access, func() []string {
		hosts := append([]string{s.config.Listen}, s.config.Access.Hosts...)
		if public, err := url.Parse(publicURL()); err == nil {
			hosts = append(hosts, public.Host)
		}
		return hosts
	}, handler)
}
