package e2e

import (
	"net/http"
	"testing"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestBrowserSendsARefusedNoticeAgain(t *testing.T) {
	desk := newHook(t, "")
	desk.answer.Store(http.StatusUnprocessableEntity)
	monitor := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--read-token", readToken, "--write-token", writeToken,
		"--config", file(t, "settings.yaml", "receivers: [{name: pager, webhook: '"+desk.URL+"'}]"))
	b := browse(t, monitor, "#/alerts")
	b.lands("Sign in")
	b.press("#token", readToken+"\r")
	b.lands("Alerts")
	call(t, http.DefaultClient, monitor.url+"/api/v1/events?portfolio=fire", line("a", "claim", 1, 5), "Authorization", "Bearer "+writeToken)

	const panel = `[aria-label="Receivers"]`
	b.sees(panel, "fire: the surplus went below 0")
	b.sees(`[aria-label="History"]`, "receiver-failing")
	desk.answer.Store(0)
	b.press(panel+" button", "\r")
	b.sees(panel, "needs the write token")
	b.press(panel+" input", writeToken)
	b.press(panel+" button", "\r")
	desk.await(t, "insolvent", alert.Firing)
	b.sees(panel, "Delivering")
	b.excuse("status of 403")
}
