package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
)

const (
	// maxWaiting is how many calculations may wait for their turn in one lane.
	maxWaiting = 16
	// maxRemembered is how many results one lane keeps.
	maxRemembered = 256
)

// A lane runs one route's calculations, a few at a time, so that no route starves the workers or another route.
// A calculation cannot be interrupted: it keeps its place until it ends, even if its caller has gone.
type lane struct {
	log               *slog.Logger
	admitted, running chan struct{}

	mutex      sync.Mutex
	remembered map[string]any
}

func newLane(log *slog.Logger) *lane {
	width := max(1, min(runtime.GOMAXPROCS(0), runtime.NumCPU())/2)
	return &lane{
		log: log, admitted: make(chan struct{}, width+maxWaiting), running: make(chan struct{}, width), remembered: map[string]any{},
	}
}

// lanes keep the models that take seconds from holding up those that take milliseconds.
type lanes struct{ quick, slow *lane }

func newLanes(log *slog.Logger) lanes { return lanes{newLane(log), newLane(log)} }

func (l lanes) of(assessments ...*estimators.Assessment) *lane {
	for _, a := range assessments {
		if a.Slow() {
			return l.slow
		}
	}
	return l.quick
}

// run gives a calculation's result. One with a key must depend on nothing else, as its result is kept for the next caller.
func (l *lane) run(ctx context.Context, key string, calculate func() (any, error)) (any, error) {
	if result, ok := l.recall(key); ok {
		return result, nil
	}
	select {
	case l.admitted <- struct{}{}:
	default:
		return nil, &problem{Status: http.StatusTooManyRequests, Message: "too many calculations are waiting; try again in a moment"}
	}
	late := &problem{Status: http.StatusServiceUnavailable, Message: "the calculation did not finish in time; try again, or ask for less"}
	select {
	case l.running <- struct{}{}:
	case <-ctx.Done():
		<-l.admitted
		return nil, late
	}
	var result any
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = l.contain(key, calculate)
		<-l.running
		<-l.admitted
		done <- err
	}()
	select {
	case err := <-done:
		return result, refusalOf(err)
	case <-ctx.Done():
		return nil, late
	}
}

func (l *lane) contain(key string, calculate func() (any, error)) (result any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			l.log.Error("a calculation failed", "error", fmt.Sprint(cause), "stack", string(debug.Stack()))
			err = &problem{Status: http.StatusInternalServerError, Message: "the calculation failed; the service's log has the cause"}
		}
	}()
	if known, ok := l.recall(key); ok { // An earlier caller may have worked it out during the wait.
		return known, nil
	}
	if result, err = calculate(); err == nil && key != "" {
		l.remember(key, result)
	}
	return result, err
}

func (l *lane) recall(key string) (result any, ok bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	result, ok = l.remembered[key]
	return result, ok
}

func (l *lane) remember(key string, result any) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.remembered) >= maxRemembered {
		clear(l.remembered) // Nearly all are of assessments that have been replaced.
	}
	l.remembered[key] = result
}

// refusalOf gives the core's errors their status.
func refusalOf(err error) error {
	if mistake, ok := errors.AsType[*estimators.FieldError](err); ok {
		return &problem{Status: http.StatusBadRequest, Message: mistake.Error(), Field: mistake.Field}
	}
	if errors.Is(err, estimators.ErrNoModel) {
		return &problem{Status: http.StatusConflict, Message: err.Error()}
	}
	return err
}
