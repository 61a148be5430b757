package coordinator

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/richardson/richardson/internal/tasks"
)

// maxWindow is the most tasks that a sweep keeps in the queue beyond those that workers are known to hold.
const maxWindow = 1024

// Dispatcher knows which tasks are in the queue and who waits for them, so that
// sweeps which need the same run at the same time share one task.
type Dispatcher struct {
	bus *tasks.Bus
	// Slots, if set, returns how many tasks of a lane the workers can hold. A sweep then
	// queues little more than that, so that another's tasks never wait behind many.
	Slots func(tasks.Lane) int
	// Observe, if set, is told of each outcome that ends a task.
	Observe func(tasks.Outcome)

	mu       sync.Mutex
	byKey    map[tasks.Key]*flight
	byTicket map[tasks.Ticket]*flight
	// planning counts the drivers that have yet to say which flights they wait for.
	planning atomic.Int64
}

// flight is a task in the queue.
type flight struct {
	ticket tasks.Ticket
	keys   []tasks.Key
	lost   atomic.Bool

	holders int
	sent    bool
	// absent and unwanted count the audits in a row that found it so.
	absent, unwanted int
}

// NewDispatcher returns a Dispatcher that knows of no task.
func NewDispatcher(bus *tasks.Bus) *Dispatcher {
	return &Dispatcher{bus: bus, byKey: map[tasks.Key]*flight{}, byTicket: map[tasks.Ticket]*flight{}}
}

// add needs the lock.
func (d *Dispatcher) add(ticket tasks.Ticket, items []tasks.Item) *flight {
	f := &flight{ticket: ticket}
	for _, item := range items {
		f.keys, d.byKey[item.Key] = append(f.keys, item.Key), f
	}
	d.byTicket[ticket] = f
	return f
}

// remove needs the lock.
func (d *Dispatcher) remove(f *flight) {
	if d.byTicket[f.ticket] == f {
		delete(d.byTicket, f.ticket)
	}
	for _, key := range f.keys {
		if d.byKey[key] == f {
			delete(d.byKey, key)
		}
	}
}

// release gives up a hold on a flight, which has landed if all of its items have outcomes.
func (d *Dispatcher) release(f *flight, landed bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if f.holders--; landed {
		d.remove(f)
	}
}

// Audit makes the queue and the dispatcher agree. It adopts the tasks that an earlier coordinator
// sent, has those that have vanished sent again, and withdraws those that nobody waits for. The
// last two take two audits in a row, since a task leaves the queue before its outcomes arrive.
func (d *Dispatcher) Audit(ctx context.Context) error {
	noted, err := d.bus.Noted(ctx)
	if err != nil {
		return err
	}
	queued, err := d.bus.Queued(ctx)
	if err != nil {
		return err
	}
	unknown, unwanted := d.compare(queued)
	for _, ticket := range unknown {
		items, err := d.bus.Peek(ctx, ticket)
		if err != nil {
			return err
		}
		d.adopt(ticket, items)
	}
	for _, ticket := range unwanted {
		if err := d.bus.Withdraw(ctx, ticket); err != nil {
			return err
		}
	}
	for ticket := range queued {
		delete(noted, ticket.ID())
	}
	if d.planning.Load() > 0 {
		return nil // a task that is about to be sent again may find its state useful
	}
	return forget(ctx, d.bus, noted)
}

func forget(ctx context.Context, bus *tasks.Bus, noted map[string]bool) error {
	for task := range noted {
		if err := bus.Forget(ctx, task); err != nil {
			return err
		}
	}
	return nil
}

func (d *Dispatcher) compare(queued map[tasks.Ticket]bool) (unknown, unwanted []tasks.Ticket) {
	d.mu.Lock()
	defer d.mu.Unlock()
	unknown = slices.DeleteFunc(slices.Collect(maps.Keys(queued)), func(ticket tasks.Ticket) bool { return d.byTicket[ticket] != nil })
	streak := func(count *int, holds bool) bool {
		if *count++; !holds {
			*count = 0
		}
		return *count >= 2
	}
	for ticket, f := range d.byTicket {
		absent, idle := streak(&f.absent, f.sent && !queued[ticket]), streak(&f.unwanted, f.holders == 0 && d.planning.Load() == 0)
		if idle && queued[ticket] {
			unwanted = append(unwanted, ticket)
		}
		if absent || idle {
			f.lost.Store(true)
			d.remove(f)
		}
	}
	return unknown, unwanted
}

func (d *Dispatcher) adopt(ticket tasks.Ticket, items []tasks.Item) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.byTicket[ticket] == nil {
		d.add(ticket, items).sent = true
	}
}
