package web

import (
	"bytes"
	"html"
	"net/http"
	"strings"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/access"
	"github.com/ruinwatch/ruinwatch/internal/web/ui"
)

const (
	sessionCookie  = "ruinwatch_session"
	maxSignInBytes = 8 << 10
)

// admission tells the dashboard what to offer, and what a producer needs.
func (s *Server) admission(r *request) (any, error) {
	_, signedIn := session(&s.Access, r.Request)
	return map[string]bool{"read_token": s.Access.ReadToken.Value != "", "write_token": s.Access.WriteToken.Value != "", "signed_in": signedIn}, nil
}

func (s *Server) signInPage(w http.ResponseWriter, r *http.Request) {
	_, signedIn := session(&s.Access, r)
	switch {
	case signedIn || s.Access.ReadToken.Value == "" || s.Access.ReadToken.Is(bearer(r)):
		seeOther(w, "./")
	case r.URL.Query().Has("out"):
		writeSignIn(w, http.StatusOK, "You have signed out.")
	case r.URL.Query().Has("ended"):
		writeSignIn(w, http.StatusOK, "Your session has ended.")
	default:
		writeSignIn(w, http.StatusOK, "")
	}
}

func typedToken(w http.ResponseWriter, r *http.Request) string {
	r.Body = http.MaxBytesReader(w, r.Body, maxSignInBytes)
	return strings.TrimSpace(r.PostFormValue("token"))
}

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) {
	if !s.Access.ReadToken.Is(typedToken(w, r)) {
		writeSignIn(w, http.StatusForbidden, "That is not the read token.")
		return
	}
	setSession(w, r, s.Access.NewSession(time.Now().Add(access.SessionLength)), int(access.SessionLength.Seconds()))
	seeOther(w, "./")
}

func signOut(w http.ResponseWriter, r *http.Request) {
	setSession(w, r, "", -1)
	seeOther(w, "sign-in?out")
}

// setSession names no path, so the browser takes the dashboard's folder, whatever prefix a proxy gives it.
func setSession(w http.ResponseWriter, r *http.Request, value string, seconds int) {
	http.SetCookie(w, &http.Cookie{
		Name: sessionCookie, Value: value, MaxAge: seconds, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https",
	})
}

func writeSignIn(w http.ResponseWriter, status int, message string) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(bytes.Replace(ui.SignIn, []byte("<!--message-->"), []byte(html.EscapeString(message)), 1))
}
