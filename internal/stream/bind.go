package stream

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	consumerName = "ledger"
	// ackWait is how long a message stays with an ingest process that has gone quiet.
	ackWait       = 10 * time.Second
	maxAckPending = 20_000

	// The binding is in the consumer's metadata, since the services need no right to edit the stream.
	ownerKey, databaseKey = "ruinwatch.installation", "ruinwatch.database"

	tooManyPending jetstream.ErrorCode = 10121
)

// ErrForeign says that the stream feeds another database. Were it shared, each would get a part of the events.
var ErrForeign = errors.New("the stream is bound to another installation")

// Owner is the installation whose database a stream feeds.
type Owner struct {
	ID string
	// Database names it to people, and may change.
	Database string
}

// bind gives the consumer that all of the owner's processes share. It adopts one that has no owner.
func (c *Conn) bind(ctx context.Context, stream jetstream.Stream, setup Setup) (jetstream.Consumer, error) {
	put := stream.CreateConsumer // Of two installations that start together, it refuses one.
	if existing, err := stream.Consumer(ctx, consumerName); err == nil {
		if err := setup.checkOwner(existing.CachedInfo()); err != nil {
			return nil, err
		}
		put = stream.UpdateConsumer
	} else if !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return nil, c.setupFailure(err)
	}
	config := jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: ackWait, MaxDeliver: -1, MaxAckPending: maxAckPending,
		FilterSubjects: []string{c.Namespace.subjects()}, // The singular would go into the request's subject, and need another permission.
		Metadata:       map[string]string{ownerKey: setup.Owner.ID, databaseKey: setup.Owner.Database},
	}
	consumer, err := put(ctx, config)
	if refusedWith(err, tooManyPending) {
		config.MaxAckPending = 0 // The server chooses, within its operator's limits.
		consumer, err = put(ctx, config)
	}
	if err != nil {
		return nil, c.setupFailure(err)
	}
	return consumer, nil
}

func (s Setup) checkOwner(consumer *jetstream.ConsumerInfo) error {
	id := consumer.Config.Metadata[ownerKey]
	if id == "" || id == s.Owner.ID || id == s.Rebind {
		return nil
	}
	return fmt.Errorf("%w: %s feeds the database %q (installation %s), and this is %q (installation %s); "+
		"pass --namespace NAME to run both, or stop the other and pass --rebind %s to take its place",
		ErrForeign, consumer.Stream, consumer.Config.Metadata[databaseKey], id, s.Owner.Database, s.Owner.ID, id)
}
