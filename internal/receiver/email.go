package receiver

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/textproto"
	"net/url"
	"strings"

	"github.com/wneessen/go-mail"

	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// email sends each message as plain text, to all of a receiver's addresses at once.
type email struct{ settings.Receiver }

func (e email) write(ctx context.Context, m *message) error {
	server, err := e.SecretURL()
	if err != nil {
		return err
	}
	letter := mail.NewMsg(mail.WithNoDefaultUserAgent())
	if err := errors.Join(letter.From(e.From), letter.To(e.To...)); err != nil {
		return err
	}
	// A mail reader would decode what follows =? in a subject.
	letter.Subject("[ruinwatch] " + strings.ReplaceAll(m.title, "=?", "= ?"))
	letter.SetMessageIDWithValue(m.key + "@ruinwatch")
	letter.SetGenHeader("Auto-Submitted", "auto-generated")
	letter.SetBodyString(mail.TypeTextPlain, strings.TrimSpace(strings.Join(m.lines, "\n\n")+"\n\n"+m.link)+"\n")

	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	client, err := mailClient(ctx, server)
	if err != nil {
		return err
	}
	if err = client.DialAndSendWithContext(ctx, letter); err == nil || letter.IsDelivered() {
		return nil
	}
	return mailError(err)
}

// mailClient gives a client whose connection ends with the context. A password leaves this machine only under TLS.
func mailClient(ctx context.Context, server *url.URL) (*mail.Client, error) {
	host, port, policy := server.Hostname(), "587", mail.TLSOpportunistic
	dial := (&net.Dialer{}).DialContext
	switch {
	case server.Scheme == "smtps":
		port, policy, dial = "465", mail.NoTLS, (&tls.Dialer{}).DialContext // There is no STARTTLS within TLS.
	case host == "localhost" || net.ParseIP(host).IsLoopback():
		policy = mail.NoTLS
	case server.User != nil:
		policy = mail.TLSMandatory
	}
	options := []mail.Option{mail.WithTLSPolicy(policy), mail.WithDialContextFunc(func(dialing context.Context, network, _ string) (net.Conn, error) {
		conn, err := dial(dialing, network, net.JoinHostPort(host, cmp.Or(server.Port(), port)))
		if err == nil {
			context.AfterFunc(ctx, func() { _ = conn.Close() })
		}
		return conn, err
	})}
	if server.User != nil {
		password, _ := server.User.Password()
		options = append(options, mail.WithUsername(server.User.Username()), mail.WithPassword(password),
			mail.WithOpportunisticSMTPAuth(mail.SMTPAuthPlain, mail.SMTPAuthLogin, mail.SMTPAuthCramMD5))
	}
	return mail.NewClient(host, options...)
}

// mailError keeps the code of a server's answer and drops its words, which may repeat the login.
func mailError(err error) error {
	if answer, ok := errors.AsType[*textproto.Error](err); ok {
		return fmt.Errorf("the mail server answered %d to the greeting or the login", answer.Code)
	}
	failure, ok := errors.AsType[*mail.SendError](err)
	if !ok || failure.ErrorCode() == 0 {
		return err
	}
	words := fmt.Sprintf("the mail server answered %d while %s", failure.ErrorCode(), failure.Reason)
	if failure.Reason == mail.ErrSMTPDataClose && !failure.IsTemp() { // It is this letter that it will not have.
		return &Answer{Status: http.StatusUnprocessableEntity, words: words}
	}
	return errors.New(words)
}
