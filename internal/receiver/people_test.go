package receiver

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/quotedprintable"
	"net"
	"net/http"
	"net/http/httptest"
	"net/mail"
	"net/textproto"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/notice"
	"github.com/ruinwatch/ruinwatch/internal/settings"
)

const (
	markup   = "<!channel> <at>Ann</at> *bold* {{DATE(2020-01-01T00:00:00Z)}}\r\nBcc: x@example.com"
	byLetter = "{email: [risk@example.com, cfo@example.com], from: watch@example.com, smtp_env: DESK_URL}"
)

func people(t *testing.T, receiver, address string) People {
	t.Setenv("DESK_URL", address)
	s, err := settings.Parse([]byte("receivers: [" + receiver + "]"))
	require.NoError(t, err)
	return New(s.Receivers[0], nil).(People)
}

func firing(rule, words string) notice.Notice {
	return notice.Notice{Key: "key", Alert: alert.Alert{
		Rule: rule, Portfolio: "fire", State: alert.Firing, Severity: "critical",
		Explanation: &alert.Explanation{Summary: words, Cause: words, Remedy: words, URL: "https://watch.example.com/#/portfolios/fire"},
	}}
}

func checkSlack(t *testing.T, body []byte) {
	var m struct {
		Text   string
		Blocks []struct {
			Type string
			Text struct{ Type, Text string }
		}
	}
	require.NoError(t, json.Unmarshal(body, &m))
	assert.NotContains(t, m.Text, "<")
	assert.LessOrEqual(t, len(m.Blocks), 50)
	for _, b := range m.Blocks[:len(m.Blocks)-1] {
		assert.Equal(t, "plain_text", b.Text.Type)
		assert.NotContains(t, b.Text.Text, "<")
		assert.NotEmpty(t, b.Text.Text)
		assert.LessOrEqual(t, len(b.Text.Text), map[string]int{"header": 150, "section": 3000}[b.Type])
	}
}

func checkTeams(t *testing.T, body []byte) {
	var m struct {
		Attachments []struct {
			ContentType string
			Content     struct {
				Body []struct{ Inlines []struct{ Type, Text string } }
			}
		}
	}
	require.NoError(t, json.Unmarshal(body, &m))
	assert.Less(t, len(body), 28_000)
	assert.Equal(t, "application/vnd.microsoft.card.adaptive", m.Attachments[0].ContentType)
	require.NotEmpty(t, m.Attachments[0].Content.Body)
	for _, b := range m.Attachments[0].Content.Body {
		assert.Equal(t, "TextRun", b.Inlines[0].Type)
		assert.NotRegexp(t, `<at>|\{\{`, b.Inlines[0].Text)
	}
}

func TestChatKeepsTextAsTextWithinLimitsAndLosesNoNotice(t *testing.T) {
	for key, check := range map[string]func(*testing.T, []byte){"slack_env": checkSlack, "teams_env": checkTeams} {
		bodies := make(chan []byte, 1)
		server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			bodies <- body
		}))
		desk := people(t, "{"+key+": DESK_URL}", server.URL+"/secret")
		for _, words := range []string{"short", markup, strings.Repeat("<", 1100), strings.Repeat("{", 1100), strings.Repeat("😀&", 1100)} {
			require.NoError(t, desk.Send(t.Context(), new(firing(words, words))))
			check(t, <-bodies)
			var storm []notice.Notice
			for i := range 60 {
				storm = append(storm, firing(fmt.Sprint("r", i), words))
			}
			for len(storm) > 0 {
				covered, _, err := desk.SendNext(t.Context(), storm)
				require.NoError(t, err)
				require.Equal(t, len(storm) >= stormFrom, covered > 1)
				body := <-bodies
				check(t, body)
				for _, n := range storm[:covered] {
					require.Contains(t, string(body), n.Rule+" on fire")
				}
				storm = storm[covered:]
			}
		}
		server.Close()
		err := desk.Send(t.Context(), new(firing("low", "short")))
		require.Error(t, err)
		assert.NotContains(t, err.Error(), "secret")
	}
}

// mailServer serves one connection. It answers the login and the letter with the given codes, and then gives all that it heard.
func mailServer(t *testing.T, login, letter int) (address string, heard <-chan [2]string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	done := make(chan [2]string, 1)
	go func() {
		var commands, data string
		defer func() { done <- [2]string{commands, data} }()
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		talk := textproto.NewConn(conn)
		defer func() { _ = talk.Close() }()
		for answer := "220 ready"; talk.PrintfLine("%s", answer) == nil; {
			line, err := talk.ReadLine()
			if err != nil {
				return
			}
			commands += line + "\n"
			switch verb, _, _ := strings.Cut(line, " "); verb {
			case "EHLO":
				answer = "250-hello\r\n250 AUTH PLAIN"
			case "AUTH":
				answer = fmt.Sprint(login, " ann secret")
			case "DATA":
				_ = talk.PrintfLine("354 go on")
				body, _ := talk.ReadDotBytes()
				data, answer = string(body), fmt.Sprint(letter, " secret")
			case "QUIT":
				answer = "221 bye"
			default:
				answer = "250 ok"
			}
		}
	}()
	return "smtp://ann:secret@" + listener.Addr().String(), done
}

func TestEmailIsPlainTextWithNoInjectedHeader(t *testing.T) {
	address, heard := mailServer(t, 235, 250)
	require.NoError(t, people(t, byLetter, address).Send(t.Context(), new(firing(markup, markup))))
	talk := <-heard
	assert.Contains(t, talk[0], base64.StdEncoding.EncodeToString([]byte("\x00ann\x00secret")))
	assert.Equal(t, 2, strings.Count(talk[0], "RCPT TO"))
	letter, err := mail.ReadMessage(strings.NewReader(talk[1]))
	require.NoError(t, err)
	assert.Empty(t, letter.Header.Get("Bcc"))
	assert.Contains(t, letter.Header.Get("Subject"), "Firing (critical)")
	assert.Contains(t, letter.Header.Get("Content-Type"), "text/plain")
	body, err := io.ReadAll(quotedprintable.NewReader(letter.Body))
	require.NoError(t, err)
	assert.Contains(t, string(body), "<at>Ann</at> *bold*")
}

func TestOnlyALetterThatIsTurnedDownIsSetAside(t *testing.T) {
	for _, c := range []struct{ login, letter int }{{535, 0}, {235, 451}, {235, 554}} {
		address, heard := mailServer(t, c.login, c.letter)
		err := people(t, byLetter, address).Send(t.Context(), new(firing("low", "short")))
		require.ErrorContains(t, err, fmt.Sprint(max(c.login, c.letter)))
		assert.NotContains(t, err.Error(), "secret")
		answer, answered := errors.AsType[*Answer](err)
		assert.Equal(t, c.letter == 554, answered && answer.Refuses())
		<-heard // The connection was closed.
	}
}

func TestBadSettingsAreRefusedWithoutTheirSecret(t *testing.T) {
	t.Setenv("DESK_URL", "smtp://127.0.0.1:1/secret@127.0.0.1")
	for receiver, want := range map[string]string{
		`{slack_env: "https://127.0.0.1/secret"}`:      "name of an environment variable",
		"{teams_env: DESK_URL}":                        "must be a URL",
		byLetter:                                       "percent-encoded",
		"{slack_env: RUINWATCH_UNSET}":                 "is not set",
		"{email: a@example.com}":                       "needs from",
		`{email: "a@example.com\nBcc: b@example.com"}`: "not one address",
		"{slack_env: A, from: a@example.com}":          "only email",
		"{slack_env: A, match: {severity: [grave]}}":   "unknown",
		"{slack_env: A, match: {portfolios: []}}":      "empty",
	} {
		s, err := settings.Parse([]byte("receivers: [" + receiver + "]"))
		if err == nil {
			err = s.CheckSecrets()
		}
		require.ErrorContains(t, err, want)
		assert.NotContains(t, err.Error(), "secret")
	}
}
