package web

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ruinwatch/ruinwatch/internal/access"
)

const readToken, writeToken = "read-0123456789abcdef", "write-0123456789abcdef"

var bothTokens = access.Config{ReadToken: access.Secret{Value: readToken}, WriteToken: access.Secret{Value: writeToken}}

// guarded answers 200 to whatever Guard lets through.
func guarded(t *testing.T, config access.Config) *rig {
	return &rig{t: t, handler: Guard(&config, func() []string { return []string{"example.com"} }, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))}
}

func TestEachRouteAsksForItsOwnToken(t *testing.T) {
	cookie := func(left time.Duration) string {
		return sessionCookie + "=" + bothTokens.NewSession(time.Now().Add(left))
	}
	callers := [][]string{
		nil, {"Authorization", "Bearer " + readToken + "x"}, {"Cookie", cookie(-time.Second)},
		{"Cookie", cookie(time.Hour)}, {"Authorization", "Bearer " + readToken}, {"Authorization", "bearer " + writeToken},
	}
	reading, open := []int{401, 401, 401, 200, 200, 403}, []int{200, 200, 200, 200, 200, 200}
	wanted := map[string][]int{
		"GET /healthz": open, "GET /readyz": open, "GET /css/theme.css": open, "POST /sign-in": open,
		"GET /": {303, 303, 303, 200, 200, 303}, "GET /metrics": {401, 401, 401, 401, 200, 403},
		"GET /css/../api/v1/alerts": reading, "GET /api/v1/portfolios/..%2F..%2F..%2Fhealthz": reading,
	}
	for pattern := range new(Server).routes() {
		wanted[strings.NewReplacer("{name}", "fire", "{id}", "1").Replace(pattern)] = reading
	}
	for _, route := range []string{
		"events", "receivers/resend", "receivers/dismiss", "uploads", "uploads/1/undo", "portfolios/fire/archive", "portfolios/fire/unarchive",
		"alerts/1/acknowledge", "alerts/1/silence", "alerts/1/unsilence",
	} {
		wanted["POST /api/v1/"+route] = []int{401, 401, 401, 403, 403, 200}
	}
	for request, want := range wanted {
		method, path, _ := strings.Cut(request, " ")
		r := guarded(t, bothTokens) // with a whole allowance of wrong tokens
		var got []int
		for _, headers := range callers {
			got = append(got, r.do(method, path, nil, headers...).Code)
		}
		assert.Equal(t, want, got, request)
	}
}

func TestAReadTokenAloneClosesPosting(t *testing.T) {
	r := guarded(t, access.Config{ReadToken: bothTokens.ReadToken, AllowUnauthenticated: true})
	for _, header := range []string{"", "Bearer ", "Bearer " + readToken} {
		assert.Contains(t, decoded[problem](t, r.post("", "", "Authorization", header), http.StatusForbidden).Message, "--write-token")
	}
}

func TestOtherPagesAreKeptOut(t *testing.T) {
	r := guarded(t, access.Config{})
	assert.Equal(t, http.StatusOK, r.do("GET", "http://localhost:8080/api/v1/alerts", nil).Code)
	assert.Equal(t, http.StatusOK, r.do("GET", "http://other.example/healthz", nil).Code)
	for _, request := range [][2]string{{"GET", "/api/v1/alerts"}, {"GET", "/metrics"}, {"POST", "/api/v1/events"}} {
		response := r.do(request[0], "http://other.example:8080"+request[1], nil, "Sec-Fetch-Site", "same-origin")
		assert.Contains(t, decoded[problem](t, response, http.StatusForbidden).Message, "--allow-host")
	}
	assert.Equal(t, http.StatusForbidden, guarded(t, bothTokens).do("POST", "/sign-out", nil, "Sec-Fetch-Site", "cross-site").Code)
}

func TestSigningInSetsAGuardedCookie(t *testing.T) {
	mux := http.NewServeMux()
	(&Server{Access: bothTokens}).Mount(mux)
	r := &rig{t: t, handler: mux}
	signIn := func(origin, token string, headers ...string) []*http.Cookie {
		headers = append(headers, "Content-Type", "application/x-www-form-urlencoded")
		return r.do("POST", origin+"/sign-in", strings.NewReader("token="+token), headers...).Result().Cookies()
	}
	assert.Empty(t, signIn("", writeToken))
	cookies := signIn("", readToken)
	require.Len(t, cookies, 1)
	assert.Regexp(t, `^ruinwatch_session=\d+\.[0-9a-f]{64}; Max-Age=43200; HttpOnly; SameSite=Lax$`, cookies[0].Raw)
	assert.True(t, signIn("https://example.com", readToken)[0].Secure)
	assert.True(t, signIn("", readToken, "X-Forwarded-Proto", "https")[0].Secure)
}

func TestARequestEndsWithItsSession(t *testing.T) {
	ends, deadline := time.Now().Add(time.Hour), time.Time{}
	request := httptest.NewRequestWithContext(t.Context(), "GET", "/api/v1/stream", nil)
	request.AddCookie(&http.Cookie{Name: sessionCookie, Value: bothTokens.NewSession(ends)})
	Guard(&bothTokens, nil, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		deadline, _ = r.Context().Deadline()
	})).ServeHTTP(httptest.NewRecorder(), request)
	assert.Equal(t, ends.Unix(), deadline.Unix())
}

func TestEveryWayToGuessIsSlowedAndTheRightTokenOnlyWaits(t *testing.T) {
	for name, guess := range map[string]func(*rig, string) int{
		"bearer": func(r *rig, token string) int {
			return r.do("GET", "/metrics", nil, "Authorization", "Bearer "+token).Code
		},
		"cookie": func(r *rig, token string) int {
			signer := access.Config{ReadToken: access.Secret{Value: token}}
			return r.do("GET", "/", nil, "Cookie", sessionCookie+"="+signer.NewSession(time.Now().Add(time.Hour))).Code
		},
		"form": func(r *rig, token string) int {
			return r.do("POST", "/sign-in", strings.NewReader("token="+token), "Content-Type", "application/x-www-form-urlencoded").Code
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			r, start := guarded(t, bothTokens), time.Now()
			for i := range 100 {
				assert.Equal(t, i >= 20, guess(r, fmt.Sprint("wrong", i)) == http.StatusTooManyRequests, name)
			}
			assert.Equal(t, 40*time.Second, time.Since(start), name)
			assert.Equal(t, http.StatusOK, guess(r, readToken), name)
			assert.Equal(t, 40500*time.Millisecond, time.Since(start), name)
		})
	}
}
