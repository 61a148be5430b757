// Package coordinator takes a sweep from its definition to its report.
package coordinator

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// Progress is how far one stage of a sweep has come.
type Progress = tasks.Progress

// driver holds nothing that is not in JetStream, so a sweep can be taken up
// again from any point.
type driver struct {
	*Dispatcher
	plan     *sweep.Plan
	origin   tasks.Origin
	feed     <-chan tasks.Result
	known    sweep.Outcomes
	noted    map[string]bool
	state    Progress
	progress func(Progress)
	planned  func()
	ledger   ledger
}

// Drive has workers compute what the plan needs and the store lacks, and returns the report.
// It may be called again with the same origin and sweep id, after a crash or with a
// larger plan. The report's execution then covers all the calls.
func (d *Dispatcher) Drive(ctx context.Context, plan *sweep.Plan, origin tasks.Origin, progress func(Progress)) (*aggregate.Report, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	run := &driver{Dispatcher: d, plan: plan, origin: origin, known: sweep.Outcomes{}, progress: progress, planned: d.expect()}
	defer run.planned()
	return run.drive(ctx)
}

// expect keeps audits from withdrawing anything until the function that it returns is called.
func (d *Dispatcher) expect() (planned func()) {
	d.planning.Add(1)
	return sync.OnceFunc(func() { d.planning.Add(-1) })
}

func (d *driver) drive(ctx context.Context) (*aggregate.Report, error) {
	if err := d.catchUp(ctx); err != nil {
		return nil, err
	}
	report, err := d.rounds(ctx)
	if err != nil {
		return nil, err
	}
	report.Execution = d.ledger.execution(d.origin.Time)
	d.countRuns(&report.Execution)
	report.Execution.Seconds = time.Since(d.origin.Time).Seconds()
	return report, nil
}

func (d *driver) catchUp(ctx context.Context) (err error) {
	if d.noted, err = d.bus.Noted(ctx); err != nil {
		return err
	}
	var stored uint64
	if d.feed, stored, err = d.bus.Follow(ctx, d.plan.Scope); err != nil {
		return err
	}
	for seen := uint64(0); seen < stored; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case result := <-d.feed:
			if err := d.learn(result, false); err != nil {
				return err
			}
			seen = result.Sequence
		}
	}
	return nil
}

// learn keeps any sweep's result, but only a failure that is awaited: an old one is tried again.
func (d *driver) learn(result tasks.Result, awaited bool) error {
	const maxCauses = 3
	if result.Err != nil || d.known[result.Key].Status != "" || result.Status == tasks.Failed && !awaited {
		return result.Err
	}
	if result.Status == tasks.Failed {
		if d.state.Failed++; len(d.state.Causes) < maxCauses && !slices.Contains(d.state.Causes, result.Message) {
			d.state.Causes = append(d.state.Causes, result.Message)
		}
	}
	by := result.Provenance
	if result.Provenance = (tasks.Provenance{}); by.Sweep == d.plan.ID && result.Sequence > d.origin.Result {
		d.ledger.enter(by)
		result.Sweep = d.plan.ID
	}
	d.known[result.Key] = result.Outcome
	return nil
}

func (d *driver) countRuns(e *aggregate.Execution) {
	for _, replica := range d.plan.Replicas {
		e.Runs += len(replica.Runs)
		for _, run := range replica.Runs {
			switch outcome := d.known[run.Key]; {
			case outcome.Status == "" || outcome.Status == tasks.Failed:
			case outcome.Sweep == d.plan.ID:
				e.Solved++
			default:
				e.Reused++
			}
		}
	}
}

// weigh gives each item its share of the work: a checkpoint's is its steps.
func (d *driver) weigh(task tasks.Task) []float64 {
	weights, previous := make([]float64, len(task.Items)), 0.0
	if task.Resume != nil {
		previous = task.Resume.At
	}
	for i, item := range task.Items {
		switch {
		case task.Kind == tasks.Reference:
		case task.Kind == tasks.Solve && d.plan.Traits.Knob.Checkpoints:
			weights[i], previous = item.At-previous, item.At
		default:
			weights[i] = 1
		}
	}
	return weights
}

// counted leaves the reference out of the counts, so that they match the report's.
func counted(weight float64) int { return int(min(weight, 1)) }

func (d *driver) fetch(ctx context.Context) aggregate.Fetch {
	return func(task tasks.Task) ([]aggregate.Fetched, error) {
		fetched, missing := make([]aggregate.Fetched, len(task.Items)), task
		var err error
		if missing.Items = d.known.Missing(task.Items); len(missing.Items) > 0 {
			err = d.stage(ctx, "", []tasks.Task{missing})
		}
		for i := 0; i < len(fetched) && err == nil; i++ {
			key := task.Items[i].Key
			if fetched[i].Outcome = d.known[key]; fetched[i].Status != tasks.Failed {
				fetched[i].Vectors, err = d.bus.Vectors(ctx, d.plan.Scope, key)
			}
		}
		return fetched, err
	}
}
