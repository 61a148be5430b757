package sweep

import (
	"cmp"
	"iter"
	"slices"

	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/tasks"
)

const (
	// taskWork, in multiply-adds, is a few milliseconds: enough to hide a message's cost.
	taskWork = 1e8
	// lockstepRuns fill the tallest tile of the matrix product.
	lockstepRuns = 8
	// Fetching runs takes time that ScoreWork leaves out, so more than a few points make several tasks.
	fewPoints, scoreTasks = 96, 8
	// maxItems and maxCheckpoints keep a task under the limit on a message.
	maxItems       = 256
	maxCheckpoints = 8192
	// maxClosedForms share one factorisation, which is most of their work.
	maxClosedForms = 2048
)

// Outcomes are the results known so far.
type Outcomes map[tasks.Key]tasks.Outcome

// Is reports whether a result is known and has one of the statuses.
func (o Outcomes) Is(key tasks.Key, statuses ...method.Status) bool {
	return slices.Contains(statuses, method.Status(o[key].Status))
}

// Missing returns the items that have no outcome.
func (o Outcomes) Missing(items []tasks.Item) []tasks.Item {
	return slices.DeleteFunc(slices.Clone(items), func(item tasks.Item) bool { return o[item.Key].Status != "" })
}

// Items yields every reference, run and point.
func (p *Plan) Items() iter.Seq[tasks.Item] {
	return func(yield func(tasks.Item) bool) {
		for _, replica := range p.Replicas {
			for _, item := range slices.Concat([]tasks.Item{replica.Reference}, replica.Runs, slices.Concat(replica.Points...)) {
				if item.Key != "" && !yield(item) {
					return
				}
			}
		}
	}
}

func byKnob(a, b tasks.Item) int { return cmp.Compare(a.At, b.At) }

func (p *Plan) task(kind tasks.Kind, replica *Replica, items ...tasks.Item) tasks.Task {
	task := tasks.Task{Kind: kind, Sweep: p.ID, Scope: p.Scope, Setting: replica.Setting, Items: items, Reference: replica.Reference.Key}
	if p.Program != nil {
		task.Program, task.Setting.Program = p.Program.Argv[0], new(*p.Program)
		task.Setting.Program.Timeout, _ = duration("", p.Spec.command().Timeout) // validate has read it
	}
	return task
}

// SolveTasks returns tasks for the references and runs that are not known, the
// longest of each replication first.
func (p *Plan) SolveTasks(known Outcomes) []tasks.Task {
	var all []tasks.Task
	for r := range p.Replicas {
		replica := &p.Replicas[r]
		kind, key := tasks.Solve, replica.Reference.Key
		if p.Traits.ClosedForm {
			kind = tasks.Score
		} else if key != "" && known[key].Status == "" && (r == 0 || key != p.Replicas[0].Reference.Key) {
			all = append(all, p.task(tasks.Reference, replica, replica.Reference))
		}
		first, missing := len(all), known.Missing(replica.Runs)
		all = slices.Grow(all, len(missing)/p.runsPerTask())
		for items := range slices.Chunk(missing, p.runsPerTask()) {
			task := p.task(kind, replica, items...)
			if p.Traits.Knob.Checkpoints && *p.Spec.ShareWork {
				task.Resume = latestBefore(items[0], replica.Runs, known)
			} else if start, warm := replica.Starts[items[0].Key]; warm {
				task.Resume = &start // the runs of earlier rounds are known, so these share their start
			}
			all = append(all, task)
		}
		if p.Traits.Knob.Count {
			slices.Reverse(all[first:])
		}
	}
	return all
}

func (p *Plan) runsPerTask() int {
	switch {
	case !*p.Spec.ShareWork || p.Traits.Serial:
		return 1
	case p.Traits.ClosedForm:
		return maxClosedForms
	case p.Traits.Knob.Checkpoints:
		return maxCheckpoints
	}
	const stepOverhead = 500
	return itemsPerTask(p.Traits.Steps*(p.GradientWork+stepOverhead), lockstepRuns)
}

func itemsPerTask(work float64, multiple int) int {
	return max(int(min(taskWork/(work+1), maxItems))/multiple, 1) * multiple
}

// latestBefore returns the last stored checkpoint on the way to item, if any.
func latestBefore(item tasks.Item, runs []tasks.Item, known Outcomes) *tasks.Item {
	for _, run := range slices.Backward(runs) {
		if run.At < item.At && known.Is(run.Key, method.OK) {
			return &run
		}
	}
	return nil
}

// ScoreTasks returns tasks for the points that are not known and whose runs all
// have a result. Neighbours on the grid go together, because they share runs.
func (p *Plan) ScoreTasks(known Outcomes) []tasks.Task {
	var all []tasks.Task
	for r := range p.Replicas {
		replica := &p.Replicas[r]
		points := slices.DeleteFunc(known.Missing(slices.Concat(replica.Points...)), func(point tasks.Item) bool {
			return slices.ContainsFunc(point.Runs, func(run tasks.Key) bool { return !known.Is(run, method.OK, method.Capped) })
		})
		slices.SortStableFunc(points, byKnob)
		for items := range slices.Chunk(points, min(itemsPerTask(p.ScoreWork, 1), max(len(points)/scoreTasks, fewPoints))) {
			all = append(all, p.task(tasks.Score, replica, items...))
		}
	}
	return all
}

// Pick names a point of the plan.
type Pick struct {
	Order int
	At    float64
}

// SolutionTask returns the task that stores some of the first replication's points whole.
func (p *Plan) SolutionTask(picks ...Pick) tasks.Task {
	var items []tasks.Item
	for _, pick := range picks {
		c := slices.IndexFunc(p.Curves, func(c Curve) bool { return c.Order == pick.Order })
		item := p.Replicas[0].Points[c][slices.Index(p.Curves[c].At, pick.At)]
		item.Key = tasks.NewKey(string(item.Key), string(tasks.Solution))
		items = append(items, item)
	}
	return p.task(tasks.Solution, &p.Replicas[0], items...)
}
