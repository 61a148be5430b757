package worker

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/richardson/richardson/internal/tasks"
)

// lookInterval is how soon a worker learns that its task has been withdrawn.
const lookInterval = time.Second

// lease sends a task's heartbeats. It runs on timers, so a short task starts no goroutine.
type lease struct {
	delivery   *tasks.Delivery
	beat, look *time.Timer

	mu     sync.Mutex
	last   time.Time
	lapsed bool
	ended  atomic.Bool
}

func keepLease(ctx context.Context, delivery *tasks.Delivery, gone func()) *lease {
	l := &lease{delivery: delivery, last: time.Now()}
	l.mu.Lock()
	defer l.mu.Unlock()
	interval := min(delivery.Lease/4, lookInterval)
	l.beat = time.AfterFunc(interval, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		if !l.ended.Load() {
			l.lapsed, l.last = l.lapsed || time.Since(l.last) > delivery.Lease, time.Now()
			_ = delivery.Heartbeat() // at worst the task is done twice
			l.beat.Reset(interval)
		}
	})
	l.look = time.AfterFunc(lookInterval, func() {
		for ; ctx.Err() == nil; tasks.Pause(ctx, lookInterval) {
			if left, _ := delivery.Gone(ctx); left { // after an error, the next look tells
				gone()
			}
		}
	})
	return l
}

func (l *lease) end() {
	l.ended.Store(true)
	l.beat.Stop()
	l.look.Stop()
}

// giveUp returns the task to the queue. After missed heartbeats it stays silent: the
// task may be another worker's by now, and the server would take it from them.
func (l *lease) giveUp(delay time.Duration) error {
	l.end()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.lapsed || time.Since(l.last) > l.delivery.Lease {
		return nil
	}
	return l.delivery.Return(delay)
}
