package coordinator

import (
	"context"
	"slices"
	"time"

	"github.com/richardson/richardson/internal/tasks"
)

// tick is how often a stage looks up from its outcomes. It keeps two ticks' worth of tasks queued.
const tick = 100 * time.Millisecond

// stage sends tasks as room appears, and waits for a result or a failure for each of their items.
type stage struct {
	*driver
	all []tasks.Task
	// backlog indexes the tasks that may have items which no flight carries.
	backlog []int
	awaited map[tasks.Key]*wait
	shares  map[*flight]*share
	total   float64
	// ended counts the shares that ended in this tick, and in the one before.
	ended [2]int
}

// wait is for one item.
type wait struct {
	task   int
	weight float64
	share  *share
}

// share is the items of a flight that this stage waits for.
type share struct {
	flight *flight
	keys   []tasks.Key
	left   int
}

func (d *driver) stage(ctx context.Context, name string, all []tasks.Task) error {
	s := &stage{driver: d, all: all, awaited: map[tasks.Key]*wait{}, shares: map[*flight]*share{}}
	d.state = Progress{Stage: name, Failed: d.state.Failed, Causes: d.state.Causes}
	s.lay()
	defer func() {
		for f := range s.shares {
			d.release(f, false)
		}
	}()
	d.planned()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for len(s.awaited) > 0 {
		if err := s.send(ctx); err != nil {
			return err
		}
		s.show()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
			s.ended = [2]int{0, s.ended[0]}
			s.recall()
		case result := <-d.feed:
			if err := s.take(result); err != nil {
				return err
			}
			for range len(d.feed) {
				if err := s.take(<-d.feed); err != nil {
					return err
				}
			}
		}
	}
	if d.state.Fraction, s.backlog = 1, nil; d.state.Total > 0 {
		s.show()
	}
	return nil
}

func (s *stage) show() {
	if s.state.Tasks = len(s.backlog) + len(s.shares); s.state.Stage != "" {
		s.progress(s.state)
	}
}

// lay lists what is awaited, and joins the flights that carry some of it already.
func (s *stage) lay() {
	for i, task := range s.all {
		for j, weight := range s.weigh(task) {
			s.awaited[task.Items[j].Key], s.total = &wait{task: i, weight: weight}, s.total+weight
			s.state.Total += counted(weight)
		}
		if !slices.Contains(s.state.Lanes, task.Lane()) {
			s.state.Lanes = append(s.state.Lanes, task.Lane())
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, task := range s.all {
		if len(s.join(task)) > 0 {
			s.backlog = append(s.backlog, i)
		}
	}
}

// join takes shares in the flights that carry a task's items, and returns those that none does. It needs the lock.
func (s *stage) join(task tasks.Task) (rest []tasks.Item) {
	for _, item := range task.Items {
		w, f := s.awaited[item.Key], s.byKey[item.Key]
		switch {
		case w == nil || w.share != nil:
		case f == nil:
			rest = append(rest, item)
		default:
			if s.shares[f] == nil {
				s.shares[f] = &share{flight: f}
				f.holders++
			}
			w.share = s.shares[f]
			w.share.keys, w.share.left = append(w.share.keys, item.Key), w.share.left+1
		}
	}
	return rest
}

func (s *stage) window() int {
	if s.Slots == nil {
		return maxWindow
	}
	slots := 0
	for _, lane := range s.state.Lanes {
		slots = max(slots, s.Slots(lane))
	}
	return slots + min(2+slots/4+s.ended[0]+s.ended[1], maxWindow)
}

// send fills the window, once an eighth of it is free.
func (s *stage) send(ctx context.Context) error {
	window := s.window()
	if len(s.backlog) == 0 || window-len(s.shares) <= min(window, s.ended[0]+s.ended[1])/8 {
		return nil
	}
	var batch []tasks.Task
	var flights []*flight
	s.mu.Lock()
	for ; len(s.backlog) > 0 && len(s.shares) < window; s.backlog = s.backlog[1:] {
		task := s.all[s.backlog[0]]
		if task.Items = s.join(task); len(task.Items) > 0 {
			flights = append(flights, s.add(task.Seal(), task.Items))
			s.join(task)
			task.Noted = s.noted[task.ID]
			batch = append(batch, task)
		}
	}
	s.mu.Unlock()
	err := s.bus.Send(ctx, batch)
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range flights {
		f.sent = true // or never will be, which an audit finds
	}
	return err
}

// recall puts the items of lost flights back at the head of the backlog.
func (s *stage) recall() {
	for f, share := range s.shares {
		if !f.lost.Load() {
			continue
		}
		var again []int
		for _, key := range share.keys {
			if w := s.awaited[key]; w != nil {
				w.share, again = nil, append(again, w.task)
			}
		}
		s.backlog = append(slices.Compact(again), s.backlog...)
		delete(s.shares, f)
	}
}

func (s *stage) take(result tasks.Result) error {
	w := s.awaited[result.Key]
	if err := s.learn(result, w != nil); err != nil || w == nil {
		return err
	}
	delete(s.awaited, result.Key)
	s.state.Done, s.state.Fraction = s.state.Done+counted(w.weight), s.state.Fraction+w.weight/max(s.total, 1)
	if w.share == nil {
		return nil
	}
	if w.share.left--; w.share.left == 0 {
		f := w.share.flight
		s.release(f, len(w.share.keys) == len(f.keys))
		delete(s.shares, f)
		if s.ended[0]++; s.Observe != nil && result.Sweep == s.plan.ID {
			s.Observe(result.Outcome)
		}
	}
	return nil
}
