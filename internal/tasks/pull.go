package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// pullExpiry bounds the wait after a server has died with the request.
	pullExpiry = 2 * time.Second
	// A slot with several lanes cannot wait at them all, or it might be given two tasks. It asks each in turn.
	firstPoll, lastPoll = time.Millisecond, 200 * time.Millisecond
)

var (
	waitingPull = fmt.Appendf(nil, `{"batch":1,"expires":%d}`, pullExpiry)
	instantPull = []byte(`{"batch":1,"no_wait":true}`)
)

// Slot takes tasks one at a time. It never fetches ahead, so a task is only ever held by
// a slot that is working on it. It keeps one subscription, where nats.go makes one for each task.
type Slot struct {
	bus   *Bus
	inbox *nats.Subscription
	pulls []string
	turn  int
}

// Slot returns a slot for the lanes' tasks.
func (b *Bus) Slot(lanes []Lane) (*Slot, error) {
	inbox, err := b.conn.SubscribeSync(b.conn.NewInbox())
	if err != nil {
		return nil, fmt.Errorf("join the work queue: %w", err)
	}
	s := &Slot{bus: b, inbox: inbox}
	for _, lane := range lanes {
		s.pulls = append(s.pulls, apiPrefix+"CONSUMER.MSG.NEXT."+taskStream+"."+lane.token())
	}
	return s, nil
}

// Close gives up the slot's place in the queue.
func (s *Slot) Close() { _ = s.inbox.Unsubscribe() } // it fails only where the connection has closed

// Next waits for a task.
func (s *Slot) Next(ctx context.Context) (*Delivery, error) {
	request := waitingPull
	if len(s.pulls) > 1 {
		request = instantPull
	}
	for pause := firstPoll; ; pause = min(2*pause, lastPoll) {
		began := time.Now()
		for range s.pulls {
			s.turn = (s.turn + 1) % len(s.pulls)
			if delivery, err := s.pull(ctx, s.pulls[s.turn], request); delivery != nil || err != nil {
				return delivery, err
			}
		}
		if !Pause(ctx, pause-time.Since(began)) {
			return nil, ctx.Err()
		}
	}
}

// pull returns nil if the lane is empty, not yet open, or out of reach.
func (s *Slot) pull(ctx context.Context, subject string, request []byte) (*Delivery, error) {
	var err error
	if late, _, _ := s.inbox.Pending(); late == 0 { // else an earlier request has been answered after all
		err = s.bus.conn.PublishRequest(subject, s.inbox.Subject, request)
	}
	wait, cancel := context.WithTimeout(ctx, pullExpiry+time.Second)
	defer cancel()
	var msg *nats.Msg
	if err == nil {
		msg, err = s.inbox.NextMsgWithContext(wait)
	}
	switch {
	case err == nil && msg.Reply != "":
		return s.bus.newDelivery(msg)
	case err == nil || passing(err):
		return nil, ctx.Err()
	default:
		return nil, fmt.Errorf("pull a task: %w", errors.Join(err, ctx.Err()))
	}
}

// Delivery is a task in a worker's hands.
type Delivery struct {
	Task
	// Attempt counts deliveries, from 1.
	Attempt int
	// Unreadable is set if the task cannot be done by this program.
	Unreadable error

	bus      *Bus
	msg      *nats.Msg
	sequence uint64
	sent     int64
}

func (b *Bus) newDelivery(msg *nats.Msg) (*Delivery, error) {
	meta, err := msg.Metadata()
	if err != nil {
		return nil, fmt.Errorf("pull a task: %w", err)
	}
	d := &Delivery{Attempt: int(meta.NumDelivered), bus: b, msg: msg, sequence: meta.Sequence.Stream, sent: meta.Timestamp.UnixNano()}
	err = json.Unmarshal(msg.Data, &d.Task)
	if d.Unreadable = CheckFormat("the task", d.Format); d.Unreadable == nil && err != nil {
		d.Unreadable = fmt.Errorf("decode the task: %w", err)
	}
	if d.ID = Ticket(msg.Subject).ID(); d.Lease <= 0 {
		d.Lease = DefaultLease
	}
	return d, nil
}

// Heartbeat renews the lease.
func (d *Delivery) Heartbeat() error { return d.msg.InProgress() }

// Done removes the task from the queue. Its results must be stored first.
func (d *Delivery) Done() error { return d.msg.Ack() }

// Return offers the task to all workers again after the delay.
func (d *Delivery) Return(delay time.Duration) error { return d.msg.NakWithDelay(delay) }

// Gone reports whether the task has left the queue: it was withdrawn, or another worker finished it.
func (d *Delivery) Gone(ctx context.Context) (bool, error) {
	msg, err := d.bus.read(ctx, taskStream, lookup{Sequence: d.sequence})
	return err == nil && (msg == nil || msg.Subject != d.msg.Subject), err
}
