package aggregate

import (
	"cmp"
	"math"
	"slices"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/score"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

var bySeverity = []tasks.Status{statusOK, statusCapped, statusDiverged, tasks.Failed}

// point averages curve c's i-th point over the replications.
func (b builder) point(c, i int) Point {
	point := Point{At: b.plan.Curves[c].At[i], Status: statusOK}
	worsen := func(status tasks.Status) {
		if slices.Index(bySeverity, status) > slices.Index(bySeverity, point.Status) {
			point.Status = status
		}
	}
	var errs, costs []float64
	var details []*score.Details
	for _, replica := range b.plan.Replicas {
		item, cost := replica.Points[c][i], int64(0)
		for _, key := range item.Runs {
			run := b.known[key]
			if worsen(run.Status); b.Knob.Count { // checkpoints of one trajectory
				cost = max(cost, run.Cost)
			} else {
				cost += run.Cost
			}
		}
		if b.plan.Traits.ClosedForm {
			cost = int64(item.Order + 1)
		}
		scored, objective := b.known[item.Key], math.NaN()
		if worsen(scored.Status); scored.Status == statusOK {
			objective = float64(scored.Objective)
		}
		if scored.Details != nil {
			details = append(details, scored.Details)
		}
		point.objectives, errs, costs = append(point.objectives, objective), append(errs, objective-b.optimum(replica)), append(costs, float64(cost))
	}
	point.Objective, point.Error, point.Cost = mean(point.objectives), mean(errs), mean(costs)
	if len(errs) > 1 {
		point.StandardError, point.ObjectiveStandardError = new(standardError(errs)), new(standardError(point.objectives))
	}
	if len(details) == len(errs) {
		point.describe(details)
	}
	return point
}

// optimum is what a replication's errors are measured from.
func (b builder) optimum(replica sweep.Replica) float64 {
	if b.plan.Traits.Error != method.Excess {
		return 0
	}
	if reference := b.known[replica.Reference.Key]; reference.Certificate != nil {
		return float64(reference.Objective)
	}
	return math.NaN()
}

// describe averages the replications' details.
func (p *Point) describe(all []*score.Details) {
	count := number.Float(len(all))
	for _, details := range all {
		for name, value := range details.Measures {
			if p.Measures == nil {
				p.Measures = map[string]number.Float{}
			}
			p.Measures[name] += value / count
		}
		p.caveat = cmp.Or(p.caveat, details.Caveat)
		if m := details.Moments; m != nil {
			p.Moments = cmp.Or(p.Moments, &score.Moments{})
			average := func(total, v float64) float64 { return total + v/float64(count) }
			inQuadrature := func(total, v float64) float64 { return math.Hypot(total, v/float64(count)) }
			p.Mean, p.MeanError = fold(p.Mean, m.Mean, average), fold(p.MeanError, m.MeanError, inQuadrature)
			p.Variance, p.VarianceError = fold(p.Variance, m.Variance, average), fold(p.VarianceError, m.VarianceError, inQuadrature)
		}
	}
}

func fold(totals, values []number.Float, add func(total, v float64) float64) []number.Float {
	totals = append(totals, make([]number.Float, max(len(values)-len(totals), 0))...)
	for j, v := range values {
		totals[j] = number.Float(add(float64(totals[j]), float64(v)))
	}
	return totals
}

// noisy reports whether the draws' noise could be most of the point's error.
func (p Point) noisy() bool {
	return p.Error < 3*p.Measures[score.Noise] && p.Measures[score.Noise] > 0
}
