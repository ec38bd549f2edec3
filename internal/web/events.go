package web

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/buger/jsonparser"

	"github.com/ruinwatch/ruinwatch/internal/event"
)

// Limits on posted events. A body is read before it waits for its turn to be written, so a
// slow sender holds no connection to the database, and readers always have some left.
const (
	maxEventsBytes = 4 << 20
	maxEventsCount = 50_000
	maxUploads     = 32
	maxWrites      = 2
)

// receipt says what became of a request's events.
type receipt struct {
	Error    string      `json:"error,omitempty"`
	Accepted int         `json:"accepted"`
	Repeated int         `json:"repeated"`
	Rejected int         `json:"rejected"`
	Rejects  []rejection `json:"rejects"`
}

// place is where an event starts in a body, and which one it is. Both count from 1.
type place struct {
	Line  int `json:"line"`
	Event int `json:"event"`
}

type rejection struct {
	place
	Reason string `json:"reason"`
}

// status fails a request of which nothing stands, so that a script notices.
func (r *receipt) status() int {
	if r.Error != "" {
		return http.StatusUnprocessableEntity
	}
	return http.StatusOK
}

// posting is a body cut into events, and what could not be read as one.
type posting struct {
	events     []event.Event
	places     []place // of the events
	rejects    event.Rejects
	rejections []rejection
}

func (s *Server) postEvents() answer {
	uploads, writes := make(chan struct{}, maxUploads), make(chan struct{}, maxWrites)
	busy := &problem{Status: http.StatusTooManyRequests, Message: "too many requests with events are under way; send this one again in a moment"}
	return func(r *request) (any, error) {
		portfolio := r.portfolioFilter()
		if r.err != nil {
			return nil, r.err
		}
		select {
		case uploads <- struct{}{}:
			defer func() { <-uploads }()
		default:
			return nil, busy
		}
		body, err := eventsBody(r)
		if err != nil {
			return nil, err
		} else if r.Context().Err() != nil {
			return nil, &problem{Status: http.StatusRequestTimeout, Message: "the body came too slowly; send fewer events at a time"}
		}
		select {
		case writes <- struct{}{}:
			defer func() { <-writes }()
		case <-r.Context().Done():
			return nil, busy
		}
		p, err := readPosting(body, portfolio, event.At(time.Now()))
		if err != nil {
			return nil, err
		}
		return s.storePosting(r, p)
	}
}

// eventsBody takes no notice of the content type, which curl gives as that of a form.
func eventsBody(r *request) ([]byte, error) {
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return nil, &problem{Status: http.StatusUnsupportedMediaType, Message: "the body is compressed; send it as it is", Field: "Content-Encoding"}
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, maxEventsBytes+1))
	switch {
	case err != nil:
		return nil, badField("body", errors.New("it broke off, and nothing was stored; send it again"))
	case len(body) > maxEventsBytes:
		return nil, tooMuch(fmt.Sprintf("it is larger than %d MiB", maxEventsBytes>>20))
	case len(bytes.TrimSpace(body)) == 0:
		return nil, badField("body", errors.New("it is empty; send one event, a JSON array of them or JSON Lines"))
	}
	return body, nil
}

func tooMuch(excess string) *problem {
	return &problem{Status: http.StatusRequestEntityTooLarge, Field: "body", Message: "body: " + excess + ", and nothing was stored; send it in parts"}
}

func readPosting(body []byte, portfolio string, now event.Instant) (*posting, error) {
	var texts [][]byte
	for raw := range event.Split(body) {
		if texts = append(texts, raw); len(texts) > maxEventsCount {
			return nil, tooMuch(fmt.Sprintf("it holds more than %d events", maxEventsCount))
		}
	}
	p, line := &posting{rejections: []rejection{}}, 1
	for i, raw := range texts {
		gap, rest, _ := bytes.Cut(body, raw)
		at := place{Line: line + bytes.Count(gap, []byte("\n")), Event: i + 1}
		body, line = rest, at.Line+bytes.Count(raw, []byte("\n"))

		e, err := event.Parse(raw, portfolio, now)
		if err == nil && portfolio != "" && e.Portfolio != portfolio {
			err = fmt.Errorf("portfolio %q does not match the request's %q", e.Portfolio, portfolio)
		}
		if err == nil {
			p.events, p.places = append(p.events, e), append(p.places, at)
			continue
		}
		named, _ := jsonparser.GetString(raw, "portfolio") // Parse may have stopped before it.
		reason := err.Error()
		if cmp.Or(portfolio, named) == "" && reason == event.CheckPortfolio("").Error() {
			reason += "; name it in the event, or add ?portfolio=NAME to the URL"
		}
		p.rejects.Add(event.Reject{Portfolio: cmp.Or(portfolio, named), Reason: reason, Raw: raw})
		p.rejections = append(p.rejections, rejection{at, reason})
	}
	return p, nil
}

func (s *Server) storePosting(r *request, p *posting) (*receipt, error) {
	result, err := s.Store.Append(r.Context(), p.events, p.rejects)
	if err != nil {
		return nil, err
	}
	told := &receipt{Accepted: result.Accepted, Repeated: result.Repeated, Rejected: len(p.rejections) + len(result.Refused), Rejects: p.rejections}
	for i, reason := range result.Refused {
		told.Rejects = append(told.Rejects, rejection{p.places[i], reason})
	}
	slices.SortFunc(told.Rejects, func(a, b rejection) int { return a.Event - b.Event })
	if told.Accepted+told.Repeated == 0 {
		told.Error = fmt.Sprintf("every event was rejected; line %d: %s", told.Rejects[0].Line, told.Rejects[0].Reason)
	}
	return told, nil
}
