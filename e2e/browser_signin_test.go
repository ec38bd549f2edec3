package e2e

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

// lands waits for a page by its heading. A page that is being left may fail to answer.
func (b *tab) lands(heading string) {
	b.t.Helper()
	read := chromedp.Evaluate[string](`document.readyState === "complete" && document.querySelector("h1")?.innerText || ""`)
	require.Eventually(b.t, func() bool {
		got, err := chromedp.Run(b.ctx, read)
		return err == nil && got == heading
	}, patience, 20*time.Millisecond, heading)
}

// answer makes a request from the page, and gives its status and content type.
func (b *tab) answer(method, path string) string {
	b.t.Helper()
	return b.value(fmt.Sprintf(`(() => {
		const request = new XMLHttpRequest();
		request.open(%q, %q, false);
		request.send();
		return request.status + " " + request.getResponseHeader("Content-Type");
	})()`, method, path))
}

func TestBrowserSignsInAndOut(t *testing.T) {
	monitor := start(t, "monitor", "serve", "--data", t.TempDir(), "--postgres", testrig.Postgres(t), "--read-token", readToken, "--write-token", writeToken)
	b := browse(t, monitor, "#/alerts")
	b.lands("Sign in")
	b.value(`document.querySelector("h1").remove()`) // To tell this page from the next.
	b.press("#token", writeToken+"\r")
	b.lands("Sign in")
	b.sees("[role=alert]", "not the read token")
	b.press("#token", readToken+"\r")
	b.lands("Alerts")
	b.sees("#connection", "Live")
	assert.Empty(t, b.value("document.cookie"))

	b.value(`location.hash = "#/"`)
	shown := b.sees("main pre", "curl")
	command := regexp.MustCompile(`curl -H "Authorization: Bearer \$RUINWATCH_WRITE_TOKEN" --data-binary @events.jsonl '(\S+)'`).FindStringSubmatch(shown)
	require.NotNil(t, command, shown)
	events, _, _ := strings.Cut(shown, "curl")
	status, _ := call(t, http.DefaultClient, command[1], events, "Authorization", "Bearer "+writeToken)
	require.Equal(t, http.StatusOK, status)
	b.sees(`.overview [data-key="my-book"]`, "597,") // Only the stream can have told the page.
	assert.Contains(t, b.answer("GET", "api/v1/portfolios/my-book/path?format=csv"), "200 text/csv")
	assert.Contains(t, b.answer("POST", "api/v1/events"), "403")

	b.press("#sign-out button", "\r")
	b.lands("Sign in")
	b.sees("[role=alert]", "signed out")
	assert.Contains(t, b.answer("GET", "api/v1/portfolios"), "401")

	// This session comes from another holder of the token, and ends while the page is idle.
	elsewhere := access.Config{ReadToken: access.Secret{Value: readToken}}
	b.value(fmt.Sprintf(`document.cookie = "ruinwatch_session=%s"`, elsewhere.NewSession(time.Now().Add(4*time.Second))))
	b.value(`location.assign("./#/rejects")`)
	b.lands("Rejected events")
	b.lands("Sign in")
	b.sees("[role=alert]", "session has ended")
	b.press("#token", readToken+"\r")
	b.lands("Rejected events")
	b.excuse("status of 401")
	b.excuse("status of 403")
}
