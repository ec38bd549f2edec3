package web

import (
	"context"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/access"
)

// Guard lets through only the requests that may be made. With no tokens, those are the ones that call us by a
// name that we know: hosts gives them.
func Guard(config *access.Config, hosts func() []string, next http.Handler) http.Handler {
	// A page from elsewhere could otherwise post through the browser of anyone who can reach us.
	protection := http.NewCrossOriginProtection()
	guesses := new(access.Guesses)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		route := path.Clean("/" + r.URL.EscapedPath()) // As the mux sees it: an escaped slash or dot moves nowhere.
		switch {
		case protection.Check(r) != nil:
			writeJSON(w, http.StatusForbidden, problem{Message: "a web page from another origin may not post here"})
		case route == "/healthz" || route == "/readyz":
			next.ServeHTTP(w, r)
		case config.ReadToken.Value != "":
			if awaitTurn(guesses, config, route, w, r) {
				checkTokens(config, route, next, w, r)
			}
		case access.KnowsHost(r.Host, hosts()):
			next.ServeHTTP(w, r)
		default:
			writeJSON(w, http.StatusForbidden, problem{Message: "this service does not answer to that host name; add it with --allow-host, or set --read-token"})
		}
	})
}

// checkTokens names what is open, so that a new route is closed until someone says otherwise.
func checkTokens(config *access.Config, route string, next http.Handler, w http.ResponseWriter, r *http.Request) {
	token := bearer(r)
	ends, signedIn := session(config, r)
	switch {
	case writes(r.Method, route):
		switch {
		case config.WriteToken.Is(token):
			next.ServeHTTP(w, r)
		case config.WriteToken.Value == "":
			writeJSON(w, http.StatusForbidden, problem{Message: "this service takes no events over HTTP, as it has no --write-token"})
		case signedIn || config.ReadToken.Is(token):
			writeJSON(w, http.StatusForbidden, problem{Message: "sending events, like any other change, needs the write token"})
		default:
			challenge(w, "send the write token as Authorization: Bearer TOKEN")
		}
	case isPublic(route) || config.ReadToken.Is(token):
		next.ServeHTTP(w, r)
	case signedIn && route != "/metrics":
		ctx, cancel := context.WithDeadline(r.Context(), ends) // An open stream ends with its session.
		defer cancel()
		next.ServeHTTP(w, r.WithContext(ctx))
	case route == "/":
		seeOther(w, "sign-in")
	case config.WriteToken.Is(token):
		writeJSON(w, http.StatusForbidden, problem{Message: "the write token only sends events; reading needs the read token"})
	default:
		challenge(w, "send the read token as Authorization: Bearer TOKEN")
	}
}

// writes takes every request for a write but those known to change nothing.
func writes(method, route string) bool {
	if method == http.MethodGet || method == http.MethodHead {
		return false
	}
	whatIf, _ := path.Match("/api/v1/portfolios/*/what-if", route)
	return !whatIf && route != "/api/v1/calc" && !isPublic(route)
}

// isPublic is true of the sign-in page and the files that it loads, which hold no figures.
func isPublic(route string) bool {
	return route == "/sign-in" || route == "/sign-out" || route == "/icon.svg" || strings.HasPrefix(route, "/css/") || strings.HasPrefix(route, "/js/")
}

func bearer(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// sessionCookies gives the first few: a browser holds one for each monitor whose path leads here.
func sessionCookies(r *http.Request) []*http.Cookie {
	cookies := r.CookiesNamed(sessionCookie)
	return cookies[:min(len(cookies), 4)]
}

func session(config *access.Config, r *http.Request) (ends time.Time, valid bool) {
	for _, cookie := range sessionCookies(r) {
		if ends, valid = config.CheckSession(cookie.Value, time.Now()); valid {
			break
		}
	}
	return ends, valid
}

func challenge(w http.ResponseWriter, message string) {
	w.Header().Set("WWW-Authenticate", `Bearer realm="ruinwatch"`)
	writeJSON(w, http.StatusUnauthorized, problem{Message: message})
}

// seeOther keeps the address relative, as http.Redirect would not, so that it holds behind a proxy's prefix.
func seeOther(w http.ResponseWriter, address string) {
	w.Header().Set("Location", address)
	w.WriteHeader(http.StatusSeeOther)
}
