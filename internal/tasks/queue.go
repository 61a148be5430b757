package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Lane is what a task needs of a worker. Each has a consumer of its own, so a
// task reaches no worker that cannot or may not do it.
type Lane struct {
	Format   int `json:"format"`
	Numerics int `json:"numerics"`
	// Program is empty for the built-in methods.
	Program string `json:"program,omitempty"`
}

func (l Lane) token() string {
	return string(NewKey(strconv.Itoa(l.Format), strconv.Itoa(l.Numerics), l.Program))[:16]
}

// Lane returns the lane that the task goes to.
func (t Task) Lane() Lane {
	return Lane{Format: Format, Numerics: t.Setting.Numerics, Program: t.Program}
}

// Ticket is a task's subject in the queue.
type Ticket string

// ID returns the ID of the ticket's task.
func (t Ticket) ID() string { return string(t[strings.LastIndexByte(string(t), '.')+1:]) }

// Seal gives a task its ID, which is the same whenever the same items are sent, and returns its ticket.
func (t *Task) Seal() Ticket {
	parts := []string{string(t.Kind)}
	for _, item := range t.Items {
		parts = append(parts, string(item.Key))
	}
	t.Format, t.ID = Format, string(NewKey(parts...))[:20]
	return Ticket(taskPrefix + t.Lane().token() + "." + t.ID)
}

// Send queues tasks in order, and returns once the server has them all.
func (b *Bus) Send(ctx context.Context, all []Task) error {
	out := pipeline{bus: b}
	for _, task := range all {
		ticket := task.Seal()
		task.Lease = b.lease
		body, err := json.Marshal(task)
		if err == nil {
			err = b.openLane(ctx, task.Lane())
		}
		if err == nil {
			err = out.add(ctx, &nats.Msg{Subject: string(ticket), Data: body})
		}
		if err != nil {
			return fmt.Errorf("send a task: %w", err)
		}
	}
	if err := out.flush(ctx); err != nil {
		return fmt.Errorf("send a task: %w", err)
	}
	return nil
}

// Open makes the consumers of lanes, for workers to wait at before the first task is sent.
func (b *Bus) Open(ctx context.Context, lanes []Lane) error {
	for _, lane := range lanes {
		if err := b.openLane(ctx, lane); err != nil {
			return fmt.Errorf("open the queue: %w", err)
		}
	}
	return nil
}

func (b *Bus) openLane(ctx context.Context, lane Lane) error {
	if _, open := b.lanes.Load(lane); open {
		return nil
	}
	// Deliveries stay unlimited: a worker records a failure, which the server would not.
	_, err := ask(ctx, b, func(ctx context.Context) (jetstream.Consumer, error) {
		return b.js.CreateOrUpdateConsumer(ctx, taskStream, jetstream.ConsumerConfig{
			Durable: lane.token(), FilterSubject: taskPrefix + lane.token() + ".*",
			AckPolicy: jetstream.AckExplicitPolicy, AckWait: b.lease, MaxAckPending: 1 << 20, MaxWaiting: 1 << 16,
		})
	})
	if err == nil {
		b.lanes.Store(lane, true)
	}
	return err
}

// Dismiss removes every consumer, and so is only for a private server that is about
// to stop. The server would otherwise pause for 50 ms, to tell them that it is going.
func (b *Bus) Dismiss(ctx context.Context) (err error) {
	b.lanes.Range(func(key, _ any) bool {
		lane, _ := key.(Lane)
		err = errors.Join(err, b.js.DeleteConsumer(ctx, taskStream, lane.token()))
		return true
	})
	followers := b.results.ConsumerNames(ctx)
	for name := range followers.Name() {
		err = errors.Join(err, b.results.DeleteConsumer(ctx, name))
	}
	return errors.Join(err, followers.Err())
}

// Queued returns the tickets of the tasks that are waiting or in a worker's hands.
func (b *Bus) Queued(ctx context.Context) (map[Ticket]bool, error) {
	subjects, err := b.subjects(ctx, taskStream, taskPrefix+">")
	tickets := map[Ticket]bool{}
	for subject := range subjects {
		tickets[Ticket(subject)] = true
	}
	return tickets, err
}

// Peek returns a queued task's items. One that has gone, or that this release did not send, has none.
func (b *Bus) Peek(ctx context.Context, ticket Ticket) ([]Item, error) {
	msg, err := b.read(ctx, taskStream, lookup{Last: string(ticket)})
	var task Task
	if msg == nil || json.Unmarshal(msg.Data, &task) != nil || task.Seal() != ticket {
		return nil, err
	}
	return task.Items, nil
}

// Withdraw removes a task from the queue. A worker that holds it soon stops.
func (b *Bus) Withdraw(ctx context.Context, ticket Ticket) error {
	return b.purgeNow(ctx, taskStream, string(ticket))
}
