package tasks_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/richardson/richardson/internal/broker/brokertest"
	"github.com/richardson/richardson/internal/tasks"
)

func taskOf(key tasks.Key, program string) tasks.Task {
	return tasks.Task{Kind: tasks.Solve, Program: program, Items: []tasks.Item{{Key: key}}}
}

func slotFor(t *testing.T, bus *tasks.Bus, programs ...string) *tasks.Slot {
	var lanes []tasks.Lane
	for _, program := range programs {
		lanes = append(lanes, taskOf("", program).Lane())
	}
	slot, err := bus.Slot(lanes)
	check(t, err)
	t.Cleanup(slot.Close)
	return slot
}

func next(t *testing.T, slot *tasks.Slot) *tasks.Delivery {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	delivery, err := slot.Next(ctx)
	check(t, err)
	return delivery
}

func TestASilentWorkerLosesItsTask(t *testing.T) {
	bus, _ := brokertest.Start(t, 100*time.Millisecond)
	gone := taskOf("gone", "")
	check(t, bus.Send(t.Context(), []tasks.Task{gone, taskOf("kept", "")}))
	check(t, bus.Withdraw(t.Context(), gone.Seal()))
	slot := slotFor(t, bus, "")
	for attempt := 1; attempt <= 2; attempt++ {
		if delivery := next(t, slot); delivery.Items[0].Key != "kept" || delivery.Attempt != attempt || delivery.Unreadable != nil {
			t.Fatalf("%+v", delivery)
		}
	}
}

func TestATaskGoesOnlyWhereItsProgramIsAllowed(t *testing.T) {
	bus, _ := brokertest.Start(t, time.Minute)
	const awkward = "./my solver.*>"
	newer := taskOf("newer", "")
	newer.Setting.Numerics++
	check(t, bus.Send(t.Context(), []tasks.Task{
		taskOf("nobody's", "rm"), newer, taskOf("program", awkward), taskOf("plain", ""), taskOf("plain too", ""),
	}))
	if key := next(t, slotFor(t, bus, "")).Items[0].Key; key != "plain" {
		t.Errorf("a worker that allows no program got %q", key)
	}
	slot := slotFor(t, bus, "", "never sent", awkward)
	got := []tasks.Key{next(t, slot).Items[0].Key, next(t, slot).Items[0].Key}
	if slices.Sort(got); !slices.Equal(got, []tasks.Key{"plain too", "program"}) {
		t.Errorf("got %q", got)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if delivery, _ := slot.Next(ctx); delivery != nil {
		t.Errorf("got %+v", delivery)
	}
}

func TestOnlyTheLatestAttemptSavesItsState(t *testing.T) {
	bus, _ := brokertest.Start(t, 100*time.Millisecond)
	task, slot := taskOf("a", ""), slotFor(t, bus, "")
	check(t, bus.Send(t.Context(), []tasks.Task{task}))
	save := func(d *tasks.Delivery, value float64, partial, want bool) {
		t.Helper()
		if ours, err := d.Save(t.Context(), slices.Repeat([]float64{value}, 200_000), partial); ours != want || err != nil {
			t.Fatalf("saving %v: %v, %v", value, ours, err)
		}
	}
	saved := func(d *tasks.Delivery) float64 {
		note, err := d.Note(t.Context())
		check(t, err)
		return append(d.Saved(t.Context(), note), 0)[0]
	}
	sendAgain := func() *tasks.Delivery {
		check(t, bus.Withdraw(t.Context(), task.Seal()))
		check(t, bus.Send(t.Context(), []tasks.Task{task}))
		return next(t, slot)
	}
	first := next(t, slot)
	save(first, 1, false, true)
	second := next(t, slot)
	got := []float64{saved(second)}
	save(second, 2, false, true)
	save(first, 3, false, false)
	third := sendAgain()
	got = append(got, saved(third))
	// A state that follows stored results is no use to a new sending, whose items are all missing.
	save(third, 4, true, true)
	if got = append(got, saved(third), saved(sendAgain())); !slices.Equal(got, []float64{1, 2, 4, 0}) {
		t.Errorf("resumed from %v", got)
	}
	if gone, err := first.Gone(t.Context()); !gone || err != nil {
		t.Errorf("a withdrawn task is not gone: %v", err)
	}
}
