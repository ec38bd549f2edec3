package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/testrig"
)

func TestBrowserAcknowledgesAndSilencesAnAlert(t *testing.T) {
	monitor := start(t, "monitor", "serve", "--postgres", testrig.Postgres(t), "--read-token", readToken, "--write-token", writeToken,
		"--config", file(t, "settings.yaml", "rules: [{name: insolvent, measure: surplus, below: 0}]"))
	b := browse(t, monitor, "#/alerts")
	b.lands("Sign in")
	b.press("#token", readToken+"\r")
	b.lands("Alerts")
	call(t, http.DefaultClient, monitor.url+"/api/v1/events?portfolio=fire", line("a", "claim", 1, 5), "Authorization", "Bearer "+writeToken)
	click := func(label string) {
		b.sees("button", label)
		b.value(fmt.Sprintf(`[...document.querySelectorAll("button")].find((e) => e.textContent === %q).click()`, label))
	}

	click("Acknowledge or silence")
	b.press("dialog textarea", "<b>On it</b>")
	click("Acknowledge")
	b.sees("dialog", "needs the write token")
	b.press(`dialog [type="password"]`, writeToken)
	click("Acknowledge")
	b.sees(".alerts", ": <b>On it</b>")

	end := time.Now().AddDate(0, 0, 7)
	click("Acknowledge or silence")
	b.value(fmt.Sprintf(`document.querySelector('dialog [type="date"]').value = %q`, end.Format(time.DateOnly)))
	click("Silence")
	b.sees(".alerts", "until "+end.Format("2 Jan 2006"))
	click("Acknowledge or silence")
	click("Lift the silence")
	b.sees(".alerts", "Silence lifted")
	b.excuse("status of 403")
}
