package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// SessionLength is how long a sign-in lasts.
const SessionLength = 12 * time.Hour

// Is tells whether a text is the secret, in a time that depends on neither. Nothing is a secret that is not set.
func (s Secret) Is(text string) bool {
	want, got := sha256.Sum256([]byte(s.Value)), sha256.Sum256([]byte(text))
	return subtle.ConstantTimeCompare(want[:], got[:]) == 1 && s.Value != ""
}

// NewSession gives a proof that its holder knew the read token. It is an end time and its signature, so every
// monitor with that token takes it, none stores it, and a new token ends them all.
func (c *Config) NewSession(ends time.Time) string {
	signature := hmac.New(sha256.New, []byte(c.ReadToken.Value))
	signature.Write(fmt.Appendf(nil, "ruinwatch session until %d", ends.Unix()))
	return fmt.Sprintf("%d.%x", ends.Unix(), signature.Sum(nil))
}

// CheckSession tells whether a session is ours and still runs, and when it ends.
func (c *Config) CheckSession(session string, now time.Time) (ends time.Time, valid bool) {
	text, _, _ := strings.Cut(session, ".")
	seconds, err := strconv.ParseInt(text, 10, 64)
	ends = time.Unix(seconds, 0)
	return ends, err == nil && c.ReadToken.Value != "" && hmac.Equal([]byte(session), []byte(c.NewSession(ends))) && now.Before(ends)
}
