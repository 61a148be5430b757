package tasks

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	taskStream   = "RICHARDSON_TASKS"
	resultStream = "RICHARDSON_RESULTS"
	blobStream   = "RICHARDSON_BLOBS"
	stateStream  = "RICHARDSON_STATE"
	liveStream   = "RICHARDSON_LIVE"

	taskPrefix   = "richardson.task."
	resultPrefix = "richardson.result."
	blobPrefix   = "richardson.blob."
	statePrefix  = "richardson.state."
	livePrefix   = "richardson.live."

	formatField = "richardson_format"
)

// DefaultLease is how long a silent worker keeps a task.
const DefaultLease = 30 * time.Second

// ErrNotSetUp means that no coordinator has used the server yet.
var ErrNotSetUp = errors.New("no coordinator has set this NATS server up; start `coordinator serve`")

// Layout is how a coordinator wants the streams.
type Layout struct {
	Lease time.Duration
	// Replicas is the number of copies of each stream. Zero asks for three in a cluster, else one.
	Replicas int
	// Private is for a cluster inside one process: its queue is in memory, and it takes no submissions.
	Private bool
}

// Bus is the queue and the stores, on one connection.
type Bus struct {
	// Patience limits how long an operation outlasts a server that is away. Zero is for ever.
	Patience time.Duration

	conn           *nats.Conn
	js             jetstream.JetStream
	results, blobs jetstream.Stream
	lease          time.Duration
	lanes          sync.Map // those whose consumers are known to exist
	moved          atomic.Pointer[time.Time]
}

func newBus(conn *nats.Conn, patience time.Duration) (*Bus, error) {
	js, err := jetstream.New(conn, jetstream.WithPublishAsyncTimeout(writeTimeout), jetstream.WithPublishAsyncMaxPending(1<<20))
	return &Bus{Patience: patience, conn: conn, js: js}, err
}

// SetUp creates what is missing of the streams, and attaches to them. It waits for a cluster to form.
func SetUp(ctx context.Context, conn *nats.Conn, layout Layout) (*Bus, error) {
	b, err := newBus(conn, 0)
	if err != nil {
		return nil, err
	}
	if _, err := b.openResults(ctx); err != nil && !errors.Is(err, ErrNotSetUp) {
		return nil, err
	}
	if layout.Replicas == 0 && conn.ConnectedClusterName() != "" {
		layout.Replicas = 3
	}
	for _, config := range layout.streams() {
		config.Replicas = layout.Replicas
		if _, err := ask(ctx, b, func(ctx context.Context) (jetstream.Stream, error) { return b.js.CreateOrUpdateStream(ctx, config) }); err != nil {
			return nil, fmt.Errorf("set up the stream %s: %w", config.Name, err)
		}
	}
	b.lease = layout.Lease
	return b, b.open(ctx)
}

func (l Layout) streams() []jetstream.StreamConfig {
	under := func(prefix string) []string { return []string{prefix + ">"} }
	all := []jetstream.StreamConfig{
		{Name: taskStream, Subjects: under(taskPrefix), Retention: jetstream.WorkQueuePolicy},
		{Name: blobStream, Subjects: under(blobPrefix), MaxMsgsPerSubject: 1, AllowDirect: true},
	}
	if l.Private {
		all[0].Storage = jetstream.MemoryStorage
	} else {
		all = append(all,
			jetstream.StreamConfig{Name: stateStream, Subjects: under(statePrefix), MaxMsgsPerSubject: 1},
			jetstream.StreamConfig{Name: liveStream, Subjects: under(livePrefix), MaxMsgsPerSubject: 1, MaxAge: liveAge, Storage: jetstream.MemoryStorage})
	}
	// Last, because Attach takes this stream as the sign that all are there.
	return append(all, jetstream.StreamConfig{
		Name: resultStream, Subjects: under(resultPrefix), AllowDirect: true, Metadata: map[string]string{formatField: strconv.Itoa(Format)},
	})
}

// Attach uses the streams that SetUp made.
func Attach(ctx context.Context, conn *nats.Conn, patience time.Duration) (*Bus, error) {
	b, err := newBus(conn, patience)
	if err != nil {
		return nil, err
	}
	return b, b.open(ctx)
}

func (b *Bus) open(ctx context.Context) (err error) {
	if b.results, err = b.openResults(ctx); err == nil {
		b.blobs, err = b.stream(ctx, blobStream)
	}
	return err
}

func (b *Bus) stream(ctx context.Context, name string) (jetstream.Stream, error) {
	stream, err := ask(ctx, b, func(ctx context.Context) (jetstream.Stream, error) { return b.js.Stream(ctx, name) })
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, ErrNotSetUp
	}
	if err != nil {
		return nil, fmt.Errorf("open the stream %s: %w", name, err)
	}
	return stream, nil
}

func (b *Bus) openResults(ctx context.Context) (jetstream.Stream, error) {
	stream, err := b.stream(ctx, resultStream)
	if err != nil {
		return nil, err
	}
	format, err := strconv.Atoi(stream.CachedInfo().Config.Metadata[formatField])
	if err != nil {
		return nil, fmt.Errorf("the stream %s has no format version: %w", resultStream, err)
	}
	return stream, CheckFormat("the stored state", format)
}

// Connected reports whether a server is there at the moment.
func (b *Bus) Connected() bool { return b.conn.IsConnected() }
