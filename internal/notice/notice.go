// Package notice puts an alert into words: what crossed what, why, and what would put it right.
package notice

import (
	"time"

	"github.com/ruinwatch/ruinwatch/internal/alert"
)

// Notice tells a receiver that an alert has fired or resolved. Its own times are on the wall clock.
type Notice struct {
	alert.Alert
	// Key is the same in every attempt to deliver this notice, to any receiver.
	Key    string    `json:"notice"`
	MadeAt time.Time `json:"made_at"`
	// RaisedAt is when the notice of the alert's firing was made.
	RaisedAt time.Time `json:"raised_at"`
}
