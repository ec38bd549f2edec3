package receiver

import (
	"fmt"
	"net/http"
	"strconv"
	"time"
)

// longestWait bounds Retry-After, so that one wrong header cannot silence a receiver for days.
const longestWait = time.Hour

// Answer is an HTTP answer other than 2xx.
type Answer struct {
	Status int
	// Wait is how long the receiver asks to be left alone.
	Wait time.Duration

	words string // of a mail server's answer, for which Status is the nearest in meaning
}

func answerOf(response *http.Response) *Answer {
	a, after := &Answer{Status: response.StatusCode}, response.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(after, 10, 64); err == nil {
		a.Wait = time.Duration(min(seconds, uint64(longestWait/time.Second))) * time.Second
	} else if at, err := http.ParseTime(after); err == nil {
		a.Wait = min(max(time.Until(at), 0), longestWait)
	}
	return a
}

func (a *Answer) Error() string {
	if a.words != "" {
		return a.words
	}
	return fmt.Sprintf("it answered %d %s", a.Status, http.StatusText(a.Status))
}

// Gone is true if the receiver asks to be sent nothing more.
func (a *Answer) Gone() bool { return a.Status == http.StatusGone }

// Refuses is true if the receiver turns this notice down, and may well take the next.
func (a *Answer) Refuses() bool {
	switch a.Status {
	case http.StatusRequestTimeout, http.StatusGone, http.StatusTooEarly, http.StatusTooManyRequests:
		return false
	}
	return a.Status/100 == 4 && a.Wait == 0
}

// MayRelent is true of a refusal that is as likely to come from a wrong password or route as from the notice.
func (a *Answer) MayRelent() bool {
	switch a.Status {
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusProxyAuthRequired:
		return true
	}
	return false
}
