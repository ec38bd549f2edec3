package stream

import (
	"errors"
	"regexp"
)

// Namespace keeps an installation's stream and subjects apart from others on the same NATS. The default is empty.
type Namespace string

// Capitals are left out because a stream is a folder, and some file systems ignore case.
var namespaceForm = regexp.MustCompile(`^[a-z0-9_-]{0,32}$`)

// Set reads the value of a flag.
func (n *Namespace) Set(text string) error {
	if !namespaceForm.MatchString(text) {
		return errors.New("a namespace has at most 32 of a-z, 0-9, - and _")
	}
	*n = Namespace(text)
	return nil
}

func (n *Namespace) String() string { return string(*n) }

// Type names the flag's value in messages.
func (*Namespace) Type() string { return "namespace" }

// Stream is the name of the namespace's stream.
func (n *Namespace) Stream() string {
	if *n == "" {
		return Name
	}
	return Name + "-" + string(*n)
}

// Prefix comes before the portfolio in the subject of an event.
func (n *Namespace) Prefix() string {
	if *n == "" {
		return SubjectPrefix
	}
	return "ruinwatch-" + string(*n) + ".events."
}

// subjects also takes those with a bad portfolio's name, so that they are rejected rather than unheard.
func (n *Namespace) subjects() string { return n.Prefix() + ">" }
