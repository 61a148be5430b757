package tasks

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	taskStream    = "RICHARDSON_TASKS"
	resultStream  = "RICHARDSON_RESULTS"
	blobBucket    = "richardson_blobs"
	sweepBucket   = "richardson_sweeps"
	workerGroup   = "workers"
	taskPrefix    = "richardson.task."
	resultPrefix  = "richardson.result."
	formatField   = "richardson_format"
	storeDeadline = time.Minute // for one write, on a busy disk
)

// DefaultLease is how long a silent worker keeps a task.
const DefaultLease = 30 * time.Second

// ErrNotSetUp means that no coordinator has used the server yet.
var ErrNotSetUp = errors.New("no coordinator has set this NATS server up; start `coordinator serve`")

// Bus is the queue and the stores, on one connection.
type Bus struct {
	js      jetstream.JetStream
	results jetstream.Stream
	blobs   jetstream.ObjectStore
}

func newJetStream(conn *nats.Conn) (jetstream.JetStream, error) {
	return jetstream.New(conn, jetstream.WithDefaultTimeout(storeDeadline), jetstream.WithPublishAsyncTimeout(storeDeadline))
}

// SetUp creates what is missing of the streams and buckets, and attaches to them.
func SetUp(ctx context.Context, conn *nats.Conn, lease time.Duration) (*Bus, error) {
	js, err := newJetStream(conn)
	if err != nil {
		return nil, err
	}
	if _, err := openResults(ctx, js); err != nil && !errors.Is(err, ErrNotSetUp) {
		return nil, err
	}
	_, queueErr := js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
		Name: taskStream, Subjects: []string{taskPrefix + ">"}, Retention: jetstream.WorkQueuePolicy,
	})
	// Deliveries stay unlimited: the worker records a failure, which the server would not.
	_, groupErr := js.CreateOrUpdateConsumer(ctx, taskStream, jetstream.ConsumerConfig{
		Durable: workerGroup, AckPolicy: jetstream.AckExplicitPolicy, AckWait: lease, MaxAckPending: 1 << 16, MaxWaiting: 1 << 16,
	})
	_, blobErr := js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: blobBucket})
	_, sweepErr := js.CreateOrUpdateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: sweepBucket})
	if err := errors.Join(queueErr, groupErr, blobErr, sweepErr); err != nil {
		return nil, fmt.Errorf("set up JetStream: %w", err)
	}
	// Last, because Attach takes this stream as the sign that all is there.
	if _, err := js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
		Name: resultStream, Subjects: []string{resultPrefix + ">"}, AllowDirect: true,
		Metadata: map[string]string{formatField: strconv.Itoa(Format)},
	}); err != nil {
		return nil, fmt.Errorf("set up JetStream: %w", err)
	}
	return Attach(ctx, conn)
}

// Attach uses the streams and buckets that SetUp made.
func Attach(ctx context.Context, conn *nats.Conn) (*Bus, error) {
	js, err := newJetStream(conn)
	if err != nil {
		return nil, err
	}
	bus := &Bus{js: js}
	if bus.results, err = openResults(ctx, js); err != nil {
		return nil, err
	}
	if bus.blobs, err = js.ObjectStore(ctx, blobBucket); err != nil {
		return nil, fmt.Errorf("open the object store: %w", err)
	}
	return bus, nil
}

func openResults(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, error) {
	stream, err := js.Stream(ctx, resultStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, ErrNotSetUp
	}
	if err != nil {
		return nil, fmt.Errorf("open the results: %w", err)
	}
	format, err := strconv.Atoi(stream.CachedInfo().Config.Metadata[formatField])
	if err != nil {
		return nil, fmt.Errorf("the stream %s has no format version: %w", resultStream, err)
	}
	return stream, CheckFormat("the stored state", format)
}

// stored waits for the server to acknowledge a write.
func stored(ctx context.Context, future jetstream.PubAckFuture) error {
	select {
	case <-future.Ok():
		return nil
	case err := <-future.Err():
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
