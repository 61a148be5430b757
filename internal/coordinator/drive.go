// Package coordinator takes a sweep from its definition to its report.
package coordinator

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// Progress is how far one stage of a sweep has come.
type Progress struct {
	// Stage is "solving" or "scoring".
	Stage       string
	Done, Total int
	// Fraction is of the stage's work, as far as that can be foreseen.
	Fraction float64
}

// driver holds nothing that is not in JetStream, so a sweep can be taken up
// again from any point.
type driver struct {
	bus      *tasks.Bus
	plan     *sweep.Plan
	feed     *tasks.Feed
	known    sweep.Outcomes
	progress func(Progress)
	stats    aggregate.Execution
	workers  map[string]bool
}

// Drive has workers compute what the plan needs and the store lacks, and returns the report.
func Drive(ctx context.Context, bus *tasks.Bus, plan *sweep.Plan, progress func(Progress)) (*aggregate.Report, error) {
	began := time.Now()
	if err := bus.Withdraw(ctx, plan.ID); err != nil {
		return nil, err
	}
	known, feed, err := bus.Follow(ctx, plan.Scope)
	if err != nil {
		return nil, err
	}
	defer feed.Stop()
	d := &driver{bus: bus, plan: plan, feed: feed, known: known, progress: progress, workers: map[string]bool{}}

	d.stats.Runs, d.stats.Reused = d.countRuns()
	if err := d.stage(ctx, "solving", plan.SolveTasks(d.known)); err != nil {
		return nil, err
	}
	_, stored := d.countRuns()
	d.stats.Solved = stored - d.stats.Reused
	if err := d.stage(ctx, "scoring", plan.ScoreTasks(d.known)); err != nil {
		return nil, err
	}
	report := aggregate.Build(plan, d.known)
	if err := d.addSolution(ctx, report); err != nil {
		return nil, err
	}
	d.stats.Workers = append([]string{}, slices.Sorted(maps.Keys(d.workers))...)
	d.stats.Seconds = time.Since(began).Seconds()
	report.Execution = d.stats
	return report, nil
}

func (d *driver) countRuns() (all, stored int) {
	for _, replica := range d.plan.Replicas {
		for _, run := range replica.Runs {
			if status := d.known[run.Key].Status; status != "" && status != tasks.Failed {
				stored++
			}
		}
		all += len(replica.Runs)
	}
	return all, stored
}

// stage sends tasks, and waits for a result or a failure for each of their items.
func (d *driver) stage(ctx context.Context, name string, all []tasks.Task) error {
	if err := d.bus.Send(ctx, all); err != nil {
		return err
	}
	d.stats.Tasks += len(all)
	awaited, total := d.weigh(all)
	progress := Progress{Stage: name}
	for _, weight := range awaited {
		progress.Total += counted(weight)
	}
	for len(awaited) > 0 {
		if name != "" {
			d.progress(progress)
		}
		key, outcome, err := d.feed.Next(ctx)
		if err != nil {
			return err
		}
		weight, ours := awaited[key]
		if ours || outcome.Status != tasks.Failed { // another sweep's result serves too
			d.known[key] = outcome
		}
		if ours {
			delete(awaited, key)
			d.workers[outcome.Worker] = true
			d.stats.Retries += outcome.Retries
			progress.Done, progress.Fraction = progress.Done+counted(weight), progress.Fraction+weight/max(total, 1)
		}
	}
	if name != "" && progress.Total > 0 {
		progress.Fraction = 1
		d.progress(progress)
	}
	return nil
}

// weigh gives each item its share of the work: a checkpoint's is its steps.
func (d *driver) weigh(all []tasks.Task) (weights map[tasks.Key]float64, total float64) {
	weights = map[tasks.Key]float64{}
	for _, task := range all {
		previous := 0.0
		if task.Resume != nil {
			previous = task.Resume.At
		}
		for _, item := range task.Items {
			weight := 1.0
			if task.Kind == tasks.Reference {
				weight = 0
			} else if task.Kind == tasks.Solve && d.plan.Traits.Knob.Count {
				weight, previous = item.At-previous, item.At
			}
			weights[item.Key], total = weight, total+weight
		}
	}
	return weights, total
}

// counted leaves the reference out of the counts, so that they match the report's.
func counted(weight float64) int { return int(min(weight, 1)) }

func (d *driver) addSolution(ctx context.Context, report *aggregate.Report) error {
	if report.Best == nil {
		return nil
	}
	task := d.plan.SolutionTask(report.Best.Order, report.Best.At)
	key := task.Items[0].Key
	if d.known[key].Status == "" {
		if err := d.stage(ctx, "", []tasks.Task{task}); err != nil {
			return err
		}
	}
	if outcome := d.known[key]; outcome.Status == tasks.Failed {
		report.Fail("The solution", outcome.Message)
		return nil
	}
	solution, err := d.bus.Vectors(ctx, d.plan.Scope, key)
	if err != nil {
		return err
	}
	report.SetSolution(solution.X, d.plan.Units)
	return nil
}
