package web

import (
	"net/http"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/access"
)

const tooManyGuesses = "too many wrong tokens have come from this address; try again in a few seconds"

// awaitTurn holds back a request that shows credentials from an address that has been guessing. It answers those that may not go on.
func awaitTurn(guesses *access.Guesses, config *access.Config, route string, w http.ResponseWriter, r *http.Request) bool {
	signingIn := route == "/sign-in" && r.Method == http.MethodPost
	var shown bool
	var wrong []string
	note := func(credential string, right bool) {
		if shown = shown || credential != ""; credential != "" && !right {
			wrong = append(wrong, credential)
		}
	}
	token := bearer(r)
	note(token, config.ReadToken.Is(token) || config.WriteToken.Is(token))
	for _, cookie := range sessionCookies(r) { // A guess at the read token can be tried by signing a session with it.
		_, valid := config.CheckSession(cookie.Value, time.Now())
		note(cookie.Value, valid)
	}
	if signingIn {
		typed := typedToken(w, r)
		note(typed, config.ReadToken.Is(typed))
	}
	if !shown {
		return true
	}
	wait, ok := guesses.Turn(r.RemoteAddr, wrong, time.Now())
	if wait > 0 {
		select {
		case <-r.Context().Done():
			ok = false
		case <-time.After(wait):
			ok = len(wrong) == 0
		}
	}
	switch {
	case ok:
	case signingIn:
		w.Header().Set("Retry-After", "1")
		writeSignIn(w, http.StatusTooManyRequests, "Too many wrong tokens have come from this address. Try again in a few seconds.")
	default:
		writeJSON(w, http.StatusTooManyRequests, problem{Message: tooManyGuesses})
	}
	return ok
}
