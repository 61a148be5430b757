package coordinator

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/broker/brokertest"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/worker"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startService(t *testing.T) *tasks.Bus {
	t.Parallel()
	bus, _ := brokertest.Start(t, time.Minute)
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() {
		if err := (&Service{Bus: bus, Lease: time.Minute, Log: zerolog.Nop()}).Run(ctx); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(func() { stop(); running.Wait() })
	return bus
}

func ended(t *testing.T, bus *tasks.Bus, id string) Status {
	t.Helper()
	status, err := Watch(t.Context(), bus, id, func(Status) {})
	check(t, err)
	return status
}

func TestTasksThatVanishFromTheQueueAreSentAgain(t *testing.T) {
	bus, plan := startService(t), smallPlan(t)
	check(t, Submit(t.Context(), bus, plan, nil))
	slot, err := bus.Slot(worker.Lanes(nil))
	check(t, err)
	delivery, err := slot.Next(t.Context())
	check(t, err)
	check(t, delivery.Done()) // with no result
	startWorker(t, bus)
	if status := ended(t, bus, plan.ID); status.State != tasks.StateDone {
		t.Errorf("%+v", status)
	}
}

func TestSweepsAtOnceSolveEachRunOnce(t *testing.T) {
	bus := startService(t)
	plans := []*sweep.Plan{smallPlan(t), smallPlan(t, "name=other"), smallPlan(t, "orders=[0,1]")}
	for _, plan := range plans {
		check(t, Submit(t.Context(), bus, plan, nil))
	}
	startWorker(t, bus)
	solved, runs := 0, 0
	for _, plan := range plans {
		ended(t, bus, plan.ID)
		report, err := Fetch(t.Context(), bus, plan.ID)
		check(t, err)
		solved, runs = solved+report.Execution.Solved, max(runs, report.Execution.Runs)
	}
	if solved != runs {
		t.Errorf("%d solved of %d", solved, runs)
	}
}

func TestTheCoordinatorChecksWhatItIsSent(t *testing.T) {
	bus := startService(t)
	for want, spoil := range map[string]func(*sweep.Plan){
		"order -1 is negative":          func(p *sweep.Plan) { p.Spec.Orders = []int{-1} },
		"has format 99":                 func(p *sweep.Plan) { p.Format = 99 },
		"run the same release for both": func(p *sweep.Plan) { p.ID = "another" },
	} {
		plan := smallPlan(t)
		spoil(plan)
		check(t, Submit(t.Context(), bus, plan, nil))
		if status := ended(t, bus, plan.ID); status.State != tasks.StateFailed || !strings.Contains(status.Error, want) {
			t.Errorf("got %+v, want %q", status, want)
		}
	}
}

func TestASubmissionDuringADeletionKeepsItsData(t *testing.T) {
	bus := startService(t)
	startWorker(t, bus)
	old := smallPlan(t)
	for round := range 5 {
		fresh := smallPlan(t, fmt.Sprint("name=n", round))
		check(t, Submit(t.Context(), bus, old, nil))
		ended(t, bus, old.ID)
		deleted := make(chan error)
		go func() { deleted <- Delete(t.Context(), bus, old.ID) }()
		time.Sleep(time.Duration(round) * recordPoll / 3)
		check(t, errors.Join(Submit(t.Context(), bus, fresh, nil), <-deleted))
		if status := ended(t, bus, fresh.ID); status.State != tasks.StateDone {
			t.Fatalf("%+v", status)
		}
		old = fresh
	}
}

func TestADeposedLeaderCannotEndASweep(t *testing.T) {
	bus, _ := brokertest.Start(t, time.Minute)
	record := tasks.Record{State: tasks.StateRunning, Submitted: time.Now(), Term: 2}
	check(t, bus.Records().Put(t.Context(), "id", record))
	for _, term := range []uint64{1, 2} {
		c := &conductor{reign: &reign{Service: &Service{Bus: bus}, term: term}, id: "id", submitted: record.Submitted}
		stands, _, err := c.amend(t.Context(), func(r *tasks.Record) { r.State = tasks.StateFailed })
		if check(t, err); stands.State.Ended() != (term == 2) {
			t.Errorf("the leader of term %d left it %s", term, stands.State)
		}
	}
}

func TestStatusSaysWhyNothingMoves(t *testing.T) {
	lanes := worker.Lanes([]string{"./solver"})
	running := Status{State: tasks.StateRunning, Progress: Progress{Lanes: lanes[1:]}}
	of := func(workers ...tasks.Presence) scene { return scene{led: true, workers: workers} }
	for want, s := range map[string]scene{
		"no coordinator": {},
		"no workers":     of(),
		`no worker allows the program "./solver"`: of(tasks.Presence{Lanes: lanes[:1]}),
		"worker w is release v0":                  of(tasks.Presence{Name: "w", Release: "v0", Lanes: []tasks.Lane{{Format: tasks.Format, Numerics: -1}}}),
		"w says: disk full":                       of(tasks.Presence{Name: "w", Lanes: lanes, Trouble: "disk full"}),
		"":                                        of(tasks.Presence{Lanes: lanes, Trouble: "disk full"}, tasks.Presence{Lanes: lanes}),
	} {
		if got := s.obstacle(running); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAHugeTimelineIsMergedAndLosesNoTask(t *testing.T) {
	const count = 30_000
	var l ledger
	for i := range int64(count) {
		by := tasks.Provenance{Task: fmt.Sprint(i), Worker: fmt.Sprint(i % 3), Began: 1000*i + i*i%499, Took: 100, Retries: int(i % 2)}
		l.enter(by)
		by.Took = 2000
		l.enter(by)
	}
	e, spanned, ends := l.execution(time.UnixMicro(0)), 0, map[string]float64{}
	for _, span := range e.Timeline {
		if span.Start < ends[span.Worker] || span.End <= span.Start {
			t.Fatalf("%+v", span)
		}
		spanned, ends[span.Worker] = spanned+span.Tasks, span.End
	}
	if n := len(e.Timeline); n > aggregate.MaxSpans || n < aggregate.MaxSpans/2 || spanned != count || e.Tasks != count || e.Retries != count/2 || len(e.Workers) != 3 {
		t.Errorf("%d spans of %d tasks; %d tasks, %d retries, workers %q", n, spanned, e.Tasks, e.Retries, e.Workers)
	}
}
