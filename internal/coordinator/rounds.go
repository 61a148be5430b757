package coordinator

import (
	"context"
	"errors"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/tasks"
)

var errOutOfTime = errors.New("budget.time ran out before it ended")

// rounds does a grid's one round, or as many as the search for a tolerance takes. After a
// restart the earlier rounds find all their results stored, and so end even if time is up.
func (d *driver) rounds(ctx context.Context) (*aggregate.Report, error) {
	timed := ctx
	if budget := d.plan.TimeBudget(); budget > 0 {
		var cancel context.CancelFunc
		timed, cancel = context.WithDeadlineCause(ctx, d.origin.Time.Add(budget), errOutOfTime)
		defer cancel()
	}
	var course aggregate.Course
	var report *aggregate.Report
	for reported := d.plan; ; {
		err := d.compute(timed)
		outOfTime := err != nil && errors.Is(context.Cause(timed), errOutOfTime)
		switch {
		case outOfTime && report != nil:
			d.plan = reported
			course.OutOfTime(report)
			return report, nil
		case outOfTime:
			d.abandon()
		case err != nil:
			return nil, err
		}
		if report, err = d.report(ctx); err != nil || d.plan.Spec.Tolerance == nil {
			return report, err
		}
		next := course.Next(d.plan, d.known, report, outOfTime)
		if next == nil {
			return report, nil
		}
		reported, d.plan = d.plan, next
	}
}

// compute has the workers do what the plan's report needs.
func (d *driver) compute(ctx context.Context) error {
	if err := d.stage(ctx, "solving", d.plan.SolveTasks(d.known)); err != nil {
		return err
	}
	if d.plan.Program == nil {
		return d.stage(ctx, "scoring", d.plan.ScoreTasks(d.known))
	}
	for run := range d.plan.Items() {
		if d.known[run.Key].OtherProgram && d.plan.Program.Installed != "" {
			unshared, err := d.plan.Unshared(d.origin.Time.UTC().String())
			if err != nil {
				return err
			}
			d.plan, d.state = unshared, Progress{}
			return d.compute(ctx)
		}
	}
	return nil
}

// abandon counts all that has no result as failed.
func (d *driver) abandon() {
	for item := range d.plan.Items() {
		if d.known[item.Key].Status == "" {
			d.known[item.Key] = tasks.Outcome{Status: tasks.Failed, Message: errOutOfTime.Error()}
		}
	}
}

func (d *driver) report(ctx context.Context) (*aggregate.Report, error) {
	if d.plan.Program != nil {
		return aggregate.BuildProgram(ctx, d.plan, d.known, d.bus.PrintedReader(d.plan.Scope))
	}
	report := aggregate.Build(d.plan, d.known)
	return report, report.Finish(d.plan, d.fetch(ctx))
}
