package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/tasks"
)

// timeline has a lane for each slot of each worker.
type timeline struct {
	Lanes []lane
	// Hidden counts the lanes that there is no room for.
	Hidden int
	Ticks  []string
	Kinds  []taskKind
}

type lane struct {
	Name string
	Bars []bar
}

// bar is placed in percent of the sweep's time.
type bar struct {
	Left, Width float64
	Class, Text string
}

type taskKind struct {
	Kind  tasks.Kind
	Class string
}

var taskKinds = []taskKind{{tasks.Solve, "c0"}, {tasks.Reference, "c1"}, {tasks.Score, "c2"}, {tasks.Solution, "c3"}}

func newTimeline(e aggregate.Execution) (t timeline) {
	const mostLanes, intervals = 64, 4
	type slot struct {
		worker string
		number int
	}
	spans, slots, kinds, total := map[slot][]aggregate.Span{}, map[string]int{}, map[tasks.Kind]bool{}, max(e.Seconds, 1e-6)
	for _, span := range e.Timeline {
		s := slot{span.Worker, span.Slot}
		spans[s], slots[span.Worker], kinds[span.Kind] = append(spans[s], span), max(slots[span.Worker], span.Slot+1), true
		total = max(total, span.End)
	}
	// Shorter names go first, so that worker-2 precedes worker-10.
	order := slices.SortedFunc(maps.Keys(spans), func(a, b slot) int {
		return cmp.Or(len(a.worker)-len(b.worker), cmp.Compare(a.worker, b.worker), a.number-b.number)
	})
	for _, s := range order[:min(len(order), mostLanes)] {
		l := lane{Name: s.worker}
		if slots[s.worker] > 1 {
			l.Name += fmt.Sprintf(" #%d", s.number+1)
		}
		for _, span := range spans[s] {
			l.Bars = append(l.Bars, newBar(span, total))
		}
		t.Lanes = append(t.Lanes, l)
	}
	t.Hidden = len(order) - len(t.Lanes)
	t.Kinds = slices.DeleteFunc(slices.Clone(taskKinds), func(k taskKind) bool { return !kinds[k.Kind] })
	t.Ticks = []string{"0"}
	for i := range intervals {
		t.Ticks = append(t.Ticks, duration(total*float64(i+1)/intervals))
	}
	return t
}

func newBar(span aggregate.Span, total float64) bar {
	b := bar{Left: 100 * span.Start / total, Width: 100 * (span.End - span.Start) / total, Class: "muted"}
	if i := slices.IndexFunc(taskKinds, func(k taskKind) bool { return k.Kind == span.Kind }); i >= 0 {
		b.Class = taskKinds[i].Class
	}
	b.Text = fmt.Sprintf("%s, %s\n%s, from %s", span.Kind, english.Plural(span.Tasks, "task", ""), duration(span.End-span.Start), duration(span.Start))
	return b
}

func duration(seconds float64) string {
	switch {
	case seconds < 0.9995:
		return fmt.Sprintf("%.3g ms", 1000*seconds)
	case seconds < 600:
		return fmt.Sprintf("%.3g s", seconds)
	case seconds < 36000:
		return fmt.Sprintf("%.3g min", seconds/60)
	}
	return fmt.Sprintf("%.0f h", seconds/3600)
}
