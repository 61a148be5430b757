package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Send queues tasks in order, and returns once the server has them all.
func (b *Bus) Send(ctx context.Context, all []Task) error {
	const windowTasks, windowBytes = 512, 16 << 20
	var pending []jetstream.PubAckFuture
	size := 0
	for i, task := range all {
		task.Format = Format
		body, err := json.Marshal(task)
		if err != nil {
			return fmt.Errorf("encode a task: %w", err)
		}
		future, err := b.js.PublishAsync(taskPrefix+task.Sweep, body)
		if err != nil {
			return fmt.Errorf("send a task: %w", err)
		}
		pending, size = append(pending, future), size+len(body)
		if len(pending) < windowTasks && size < windowBytes && i < len(all)-1 {
			continue
		}
		for _, future := range pending {
			if err := stored(ctx, future); err != nil {
				return fmt.Errorf("send a task: %w", err)
			}
		}
		pending, size = pending[:0], 0
	}
	return nil
}

// EverySweep stands for all sweeps in Withdraw.
const EverySweep = "*"

// Withdraw removes a sweep's queued tasks.
func (b *Bus) Withdraw(ctx context.Context, sweep string) error {
	stream, err := b.js.Stream(ctx, taskStream)
	if err == nil {
		err = stream.Purge(ctx, jetstream.WithPurgeSubject(taskPrefix+sweep))
	}
	if err != nil {
		return fmt.Errorf("withdraw tasks: %w", err)
	}
	return nil
}

// Queue is a worker's end of the work queue.
type Queue struct {
	consumer jetstream.Consumer
	// Lease is how long a task stays with a worker that sends no heartbeat.
	Lease time.Duration
}

// Queue joins the workers.
func (b *Bus) Queue(ctx context.Context) (*Queue, error) {
	consumer, err := b.js.Consumer(ctx, taskStream, workerGroup)
	if err != nil {
		return nil, fmt.Errorf("join the work queue: %w", err)
	}
	return &Queue{consumer: consumer, Lease: consumer.CachedInfo().Config.AckWait}, nil
}

// Delivery is a task in a worker's hands.
type Delivery struct {
	Task
	// Attempt counts deliveries, from 1.
	Attempt int
	// Unreadable is set if the task cannot be done by this program.
	Unreadable error

	msg jetstream.Msg
}

// Next waits for one task. It never fetches ahead, so a task is only ever held
// by a slot that is working on it.
func (q *Queue) Next(ctx context.Context) (*Delivery, error) {
	const poll = 5 * time.Second // a request is lost when the server restarts
	for {
		wait, cancel := context.WithTimeout(ctx, poll)
		msg, err := q.consumer.Next(jetstream.FetchContext(wait))
		cancel()
		switch {
		case err == nil:
			return newDelivery(msg)
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case !errors.Is(err, nats.ErrTimeout) && !errors.Is(err, context.DeadlineExceeded):
			return nil, fmt.Errorf("pull a task: %w", err)
		}
	}
}

func newDelivery(msg jetstream.Msg) (*Delivery, error) {
	meta, err := msg.Metadata()
	if err != nil {
		return nil, fmt.Errorf("pull a task: %w", err)
	}
	d := &Delivery{Attempt: int(meta.NumDelivered), msg: msg}
	err = json.Unmarshal(msg.Data(), &d.Task)
	if d.Unreadable = CheckFormat("the task", d.Format); d.Unreadable == nil && err != nil {
		d.Unreadable = fmt.Errorf("decode the task: %w", err)
	}
	return d, nil
}

// Heartbeat renews the lease.
func (d *Delivery) Heartbeat() error { return d.msg.InProgress() }

// Done removes the task from the queue. Its results must be stored first.
func (d *Delivery) Done() error { return d.msg.Ack() }

// Return offers the task to all workers again after the delay.
func (d *Delivery) Return(delay time.Duration) error { return d.msg.NakWithDelay(delay) }
