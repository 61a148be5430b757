package coordinator

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/tasks"
)

// ledger works out a sweep's execution from the provenance of its results alone,
// so that it is the same whichever coordinator reads them.
type ledger struct {
	retries map[string]int // by task
	slots   map[slot][]stint
}

type slot struct {
	worker string
	number int
}

// stint is a span in Unix microseconds.
type stint struct {
	kind                tasks.Kind
	start, end, longest int64
	tasks               int
}

func (l *ledger) enter(by tasks.Provenance) {
	if l.slots == nil {
		l.retries, l.slots = map[string]int{}, map[slot][]stint{}
	}
	l.retries[by.Task] = max(l.retries[by.Task], by.Retries)
	where := slot{by.Worker, by.Slot}
	stints := l.slots[where]
	// A write that was repeated can arrive after those of the slot's next tasks.
	i, found := slices.BinarySearchFunc(stints, by.Began, func(s stint, began int64) int { return cmp.Compare(s.start, began) })
	if !found {
		stints = slices.Insert(stints, i, stint{kind: by.Kind, start: by.Began, tasks: 1})
		l.slots[where] = stints
	}
	stints[i].longest = max(stints[i].longest, by.Took)
	stints[i].end = by.Began + stints[i].longest
}

func (l *ledger) execution(origin time.Time) aggregate.Execution {
	e := aggregate.Execution{Tasks: len(l.retries), Workers: []string{}, Timeline: []aggregate.Span{}}
	for _, retries := range l.retries {
		e.Retries += retries
	}
	seconds := func(micro int64) float64 { return float64(max(micro-origin.UnixMicro(), 0)) / 1e6 }
	widest := l.widestMergedGap()
	for _, where := range slices.SortedFunc(maps.Keys(l.slots), func(a, b slot) int { return cmp.Or(cmp.Compare(a.worker, b.worker), a.number-b.number) }) {
		e.Workers = append(e.Workers, where.worker)
		for _, s := range merge(l.slots[where], widest) {
			e.Timeline = append(e.Timeline, aggregate.Span{
				Worker: where.worker, Slot: where.number, Kind: s.kind, Start: seconds(s.start), End: seconds(s.end), Tasks: s.tasks,
			})
		}
	}
	e.Workers, e.Timeline = slices.Compact(e.Workers), e.Timeline[:min(len(e.Timeline), aggregate.MaxSpans)]
	slices.SortStableFunc(e.Timeline, func(a, b aggregate.Span) int { return cmp.Compare(a.Start, b.Start) })
	return e
}

// widestMergedGap returns the least gap whose closing, with all narrower ones, leaves few enough
// spans. Only two workers of one name can overlap; they are always merged.
func (l *ledger) widestMergedGap() int64 {
	var gaps []int64
	for _, stints := range l.slots {
		for i := 1; i < len(stints); i++ {
			gaps = append(gaps, stints[i].start-stints[i-1].end)
		}
	}
	slices.Sort(gaps)
	if excess := min(len(gaps)+len(l.slots)-aggregate.MaxSpans, len(gaps)); excess > 0 {
		return max(gaps[excess-1], -1)
	}
	return -1
}

func merge(stints []stint, widest int64) (merged []stint) {
	for i, s := range stints {
		if i == 0 || s.start-merged[len(merged)-1].end > widest {
			merged = append(merged, s)
			continue
		}
		last := &merged[len(merged)-1]
		if last.end, last.tasks = max(last.end, s.end), last.tasks+1; s.longest > last.longest {
			last.kind, last.longest = s.kind, s.longest
		}
	}
	return merged
}
