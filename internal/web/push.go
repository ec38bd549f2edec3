package web

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

const (
	maxListeners = 1000
	pushEvery    = 250 * time.Millisecond
	beatEvery    = 5 * time.Second
)

// Push tells open dashboards what has changed. Changes pile up in a set for each, so a slow one holds up nobody.
type Push struct {
	mutex     sync.Mutex
	listeners map[*listener]bool
}

type listener struct {
	portfolios      map[string]bool
	alerts, rejects bool
	wake            chan struct{}
}

// Hear passes news on.
func (p *Push) Hear(news postgres.Notification) {
	if len(news.Portfolios) == 0 && !news.Alerts && !news.Rejects {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for l := range p.listeners {
		for _, name := range news.Portfolios {
			l.portfolios[name] = true
		}
		l.alerts, l.rejects = l.alerts || news.Alerts, l.rejects || news.Rejects
		select {
		case l.wake <- struct{}{}:
		default:
		}
	}
}

func (p *Push) join() *listener {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.listeners) >= maxListeners {
		return nil
	} else if p.listeners == nil {
		p.listeners = map[*listener]bool{}
	}
	l := &listener{portfolios: map[string]bool{}, wake: make(chan struct{}, 1)}
	p.listeners[l] = true
	return l
}

func (p *Push) leave(l *listener) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	delete(p.listeners, l)
}

func (p *Push) take(l *listener) map[string]any {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	change := map[string]any{"portfolios": slices.AppendSeq([]string{}, maps.Keys(l.portfolios)), "alerts": l.alerts, "rejects": l.rejects}
	l.portfolios, l.alerts, l.rejects = map[string]bool{}, false, false
	return change
}

// stream sends server-sent events: "change" when there is something to fetch, and "beat" to show that we are there.
func (s *Server) stream(w http.ResponseWriter, r *http.Request) {
	l := s.Push.join()
	if l == nil {
		writeJSON(w, http.StatusServiceUnavailable, problem{Message: fmt.Sprintf("there are %d listeners already", maxListeners)})
		return
	}
	defer s.Push.leave(l)
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Time{})
	send := func(name string, data any) bool {
		text, _ := json.Marshal(data)
		_ = control.SetWriteDeadline(time.Now().Add(2 * beatEvery))
		_, err := fmt.Fprintf(w, "retry: 1000\nevent: %s\ndata: %s\n\n", name, text)
		return err == nil && control.Flush() == nil
	}
	beat := func() bool {
		ctx, cancel := context.WithTimeout(r.Context(), beatEvery/2)
		defer cancel()
		return send("beat", map[string]bool{"ready": s.Store.Ping(ctx) == nil})
	}
	beats := time.Tick(beatEvery)
	for alive := beat(); alive; {
		select {
		case <-r.Context().Done():
			return
		case <-beats:
			alive = beat()
		case <-l.wake:
			alive = send("change", s.Push.take(l))
			time.Sleep(pushEvery)
		}
	}
}
