package aggregate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

const (
	statusOK       = tasks.Status(method.OK)
	statusCapped   = tasks.Status(method.Capped)
	statusDiverged = tasks.Status(method.Diverged)
)

var bySeverity = []tasks.Status{statusOK, statusCapped, statusDiverged, tasks.Failed}

type builder struct {
	*Report
	plan  *sweep.Plan
	known sweep.Outcomes
}

// Build returns the report, but for Best's vectors and Execution.
func Build(plan *sweep.Plan, known sweep.Outcomes) *Report {
	knob := plan.Traits.Knob
	b := builder{plan: plan, known: known, Report: &Report{
		Schema: Schema, ID: plan.ID, State: tasks.StateDone, Spec: plan.Spec, Data: plan.Data,
		Knob:     Knob{Name: knob.Name, Symbol: knob.Symbol, Count: knob.Count},
		Warnings: append([]string{}, plan.Warnings...),
	}}
	b.reference()
	b.warnOfRuns()
	for c, planned := range plan.Curves {
		curve := Curve{Order: planned.Order, Weights: planned.Weights, Predicted: number.Unknown()}
		if !b.Reference.unattained {
			curve.Predicted = plan.Spec.Method.Predicted(planned.Order)
		}
		for i := range planned.At {
			curve.Points = append(curve.Points, b.point(c, i))
		}
		curve.Best = least(curve.Points)
		b.Curves = append(b.Curves, curve)
	}
	b.fitSlopes()
	b.chooseBest()
	b.judge()
	return b.Report
}

func (b builder) reference() {
	var objectives, gaps, roundings []float64
	for _, replica := range b.plan.Replicas {
		outcome := b.known[replica.Reference.Key]
		if outcome.Certificate == nil {
			b.Fail("The reference optimum", outcome.Message)
			b.Reference = Reference{Objective: number.Unknown(), CertifiedGap: number.Unknown(), Floor: number.Unknown()}
			return
		}
		if outcome.Message != "" && !slices.Contains(b.Warnings, outcome.Message) {
			b.Warnings = append(b.Warnings, outcome.Message)
		}
		b.Reference.unattained = b.Reference.unattained || outcome.Certificate.Unattained
		objectives, gaps = append(objectives, float64(outcome.Objective)), append(gaps, float64(outcome.Certificate.Gap))
		roundings = append(roundings, float64(outcome.Certificate.Rounding))
	}
	r := &b.Reference
	r.Objective, r.CertifiedGap, r.rounding = mean(objectives), mean(gaps), float64(mean(roundings))
	// An error of four gaps is known to a quarter, which a verdict's factor of two can bear.
	if r.Floor = 4 * r.CertifiedGap; !r.Floor.Known() {
		r.Floor = number.Float(4 * r.rounding)
	}
}

func (b builder) point(c, i int) Point {
	point := Point{At: b.plan.Curves[c].At[i], Status: statusOK}
	worsen := func(status tasks.Status) {
		if slices.Index(bySeverity, status) > slices.Index(bySeverity, point.Status) {
			point.Status = status
		}
	}
	var objectives, errs, costs []float64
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
		score, objective, optimum := b.known[item.Key], math.NaN(), math.NaN()
		if worsen(score.Status); score.Status == statusOK {
			if objective = float64(score.Objective); !score.Objective.Known() {
				worsen(statusDiverged)
			}
		}
		if reference := b.known[replica.Reference.Key]; reference.Certificate != nil {
			optimum = float64(reference.Objective)
		}
		objectives, errs, costs = append(objectives, objective), append(errs, objective-optimum), append(costs, float64(cost))
	}
	point.Objective, point.Error, point.Cost = mean(objectives), mean(errs), mean(costs)
	if len(errs) > 1 {
		point.StandardError, point.ObjectiveStandardError = new(standardError(errs)), new(standardError(objectives))
	}
	return point
}

// least returns the sound point with the least objective, the cheaper of equals.
func least(points []Point) *Point {
	var best *Point
	for _, p := range points {
		if p.Status == statusOK && (best == nil || p.better(*best)) {
			best = &p
		}
	}
	return best
}

func (p Point) better(than Point) bool {
	return p.Objective < than.Objective || p.Objective == than.Objective && p.Cost < than.Cost
}

// leastOf returns the best point among those of the curves that keep accepts.
func leastOf(curves []Curve, keep func(order int, p Point) bool) *Contender {
	var best *Contender
	for _, curve := range curves {
		p := least(slices.DeleteFunc(slices.Clone(curve.Points), func(p Point) bool { return !keep(curve.Order, p) }))
		if p != nil && (best == nil || p.better(best.Point)) {
			best = &Contender{Order: curve.Order, Point: *p}
		}
	}
	return best
}

func (b builder) chooseBest() {
	if best := leastOf(b.Curves, func(int, Point) bool { return true }); best != nil {
		b.Best = &Best{Order: best.Order, At: best.At, Objective: best.Objective}
		return
	}
	if !slices.ContainsFunc(b.Curves, func(c Curve) bool {
		return slices.ContainsFunc(c.Points, func(p Point) bool { return p.Objective.Known() })
	}) {
		b.State = tasks.StateFailed
	}
}

// SetSolution completes Best with its x.
func (r *Report) SetSolution(x []float64, units dataset.Units) {
	coefficients, intercept := units.Restore(x)
	r.Best.X, r.Best.Coefficients, r.Best.Intercept = floats(x), floats(coefficients), number.Float(intercept)
}

func floats(values []float64) []number.Float {
	out := make([]number.Float, len(values))
	for i, v := range values {
		out[i] = number.Float(v)
	}
	return out
}

func mean(values []float64) number.Float { return number.Float(stat.Mean(values, nil)) }

func standardError(values []float64) number.Float {
	return number.Float(stat.StdErr(stat.StdDev(values, nil), float64(len(values))))
}
