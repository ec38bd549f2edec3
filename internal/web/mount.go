package web

import (
	"net/http"
	"strings"

	"github.com/ruinwatch/ruinwatch/internal/web/ui"
)

// Mount adds the API and the dashboard to a mux, which is to be served behind Guard.
func (s *Server) Mount(mux *http.ServeMux) {
	api := http.NewServeMux()
	for pattern, handler := range s.routes() {
		api.Handle(pattern, handler)
	}
	mux.Handle("/api/", refusingInJSON(api))
	mux.HandleFunc("GET /sign-in", s.signInPage)
	mux.HandleFunc("POST /sign-in", s.signIn)
	mux.HandleFunc("POST /sign-out", signOut)

	files := http.NewServeMux()
	files.Handle("GET /", http.FileServerFS(ui.Files))
	mux.Handle("/", files)
}

// refusingInJSON answers for a mux where it has no route, which it would do in plain text.
func refusingInJSON(api *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, pattern := api.Handler(r); pattern != "" {
			api.ServeHTTP(w, r)
			return
		}
		var allowed []string
		for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPost} {
			if _, pattern := api.Handler(&http.Request{Method: method, Host: r.Host, URL: r.URL}); pattern != "" {
				allowed = append(allowed, method)
			}
		}
		if allowed == nil {
			writeJSON(w, http.StatusNotFound, problem{Message: "there is no such route; /api/v1/openapi.json lists them"})
			return
		}
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		writeJSON(w, http.StatusMethodNotAllowed, problem{Message: "this route takes " + strings.Join(allowed, " or ")})
	})
}
