package notice

import (
	"fmt"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/alert"
	"github.com/ruinwatch/ruinwatch/internal/human"
)

var pipelineCauses = map[string]string{
	alert.Silence: "No new event has come. A producer with nothing to report can send a tick.",
	alert.ClaimsSilence: "Premiums or ticks go on, so the figures improve by themselves, and no other alert resolves until a claim comes. " +
		"Check the feed of claims; for a book in run-off, set claims_silence: off.",
	alert.Lag: "Ingest or the workers are stopped, behind or unable to go on. Their logs have the cause.",
}

func builtInSummary(a *alert.Alert) string {
	var firing, resolved string
	switch worst := float64(a.Value); a.Measure {
	case alert.Silence:
		firing, resolved = "there has been no new event for "+human.Duration(a.Threshold()), "the silence has ended"
	case alert.Rejects:
		firing, resolved = fmt.Sprintf("events are being rejected (%s so far)", human.Number(worst)), "no event has been rejected lately"
	case alert.ClaimsSilence:
		firing, resolved = "claims have stopped for longer than its own history can explain", "claims are coming again"
	case alert.Blind:
		firing, resolved = "a rule has no figure to watch, so it can neither fire nor resolve", "every rule has its figure again"
	case alert.Delivery:
		firing, resolved = "notices are not reaching the receiver "+a.Receiver, "no notice is held up for the receiver "+a.Receiver
	case alert.Lag:
		firing, resolved = "events have waited "+human.Duration(worst)+" to be assessed", "assessments have caught up"
	default:
		firing, resolved = "its assessment failed, so it has no forecast", "it is being assessed again"
	}
	if a.Retired {
		firing = "the alert is closed, as its setting was changed or its portfolio archived"
	} else if a.State == alert.Resolved {
		firing = resolved
	}
	if a.Portfolio == "" {
		return strings.ToUpper(firing[:1]) + firing[1:] + "."
	}
	return a.Portfolio + ": " + firing + "."
}
