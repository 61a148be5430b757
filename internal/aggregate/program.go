package aggregate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/extrapolate"
	"github.com/richardson/richardson/internal/numerics/limit"
	"github.com/richardson/richardson/internal/outputs"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// MaxPointValues limits the numbers in all the points' values. Past it, each point lists only its first outputs.
const MaxPointValues = 1 << 21

// BuildProgram returns the report on a user's program, but for Execution.
func BuildProgram(ctx context.Context, plan *sweep.Plan, known sweep.Outcomes, read ReadPrinted) (*Report, error) {
	b := newBuilder(plan, known)
	table, err := b.gather(ctx, read)
	if err != nil {
		return nil, err
	}
	b.warnOfProgram(table.Paired)
	var doubts []string
	if b.Outputs, doubts, err = outputs.Estimate(ctx, table.Data); err != nil {
		return nil, err
	}
	b.Warnings = append(b.Warnings, doubts...)
	b.Program = &Program{Argv: plan.Program.Argv, Knob: table.Knob}
	b.Reference = Reference{Objective: number.Unknown(), CertifiedGap: number.Unknown(), Floor: number.Unknown()}
	if widest := widestBound(b.Outputs); widest != nil {
		b.Reference.Floor = widest.Error
	}
	if err := b.combineOutputs(ctx, table); err != nil {
		return nil, err
	}
	b.bestEstimates()
	b.judgeOutputs()
	return b.Report, nil
}

// widestBound returns the output with the largest error, of those that have one. The
// fixed ones count only if there is no other.
func widestBound(all []outputs.Output) (widest *outputs.Output) {
	for j := range all {
		switch o := &all[j]; {
		case !o.Error.Known():
		case widest == nil, fixed(widest) && !fixed(o), fixed(widest) == fixed(o) && o.Error > widest.Error:
			widest = o
		}
	}
	return widest
}

// fixed reports whether an output stays at a whole number, as a boundary's value or
// an echoed parameter does. Its error says only that "0.0" has few digits.
func fixed(o *outputs.Output) bool {
	return o.Convergence == limit.Flat && !o.StandardError.Known() && float64(o.Estimate) == math.Trunc(float64(o.Estimate))
}

// observedPower is the lower median of the outputs' orders, taken for a multiple of a half if it is near one.
func observedPower(all []outputs.Output) float64 {
	const near, highest = 0.15, 64
	var orders []float64
	for _, o := range all {
		if o.Order > 0 && o.Order <= highest {
			orders = append(orders, float64(o.Order))
		}
	}
	if orders == nil {
		return 1
	}
	slices.Sort(orders)
	order := orders[(len(orders)-1)/2]
	if neat := math.Round(2*order) / 2; neat > 0 && math.Abs(order-neat) <= near {
		return neat
	}
	return order
}

// combineOutputs makes the curves.
func (b builder) combineOutputs(ctx context.Context, table *runTable) error {
	scheme := b.plan.Traits.Knob.Scheme.(extrapolate.Powered)
	if len(scheme.Powers) == 0 {
		scheme.Powers = []float64{observedPower(b.Outputs)}
	}
	points := 0
	for _, planned := range b.plan.Curves {
		points += len(planned.At)
	}
	listed := min(len(b.Outputs), max(MaxPointValues/points, 1))
	if listed < len(b.Outputs) {
		b.warn("Each point's value lists only the first %d outputs, to keep within %d numbers in all. The estimates cover every output.", listed, MaxPointValues)
	}
	for c, planned := range b.plan.Curves {
		curve := Curve{Order: planned.Order, Weights: scheme.Weights(planned.Order), Predicted: b.plan.Spec.Method.Predicted(planned.Order)}
		for i := range planned.At {
			if err := ctx.Err(); err != nil {
				return err
			}
			curve.Points = append(curve.Points, b.combined(table, curve.Weights, c, i, listed))
			if p := curve.Points[i]; p.Status == statusOK && p.Error.Known() && (curve.Best == nil || p.Error < curve.Best.Error) {
				p.Value, p.ValueStandardError = nil, nil // they are in the list of points
				curve.Best = &p
			}
		}
		if slope, err := b.fit(curve, func(p Point) float64 { return p.At }); err == nil {
			curve.Slope = &Slope{Slope: slope, Predicted: curve.Predicted}
		}
		b.Curves = append(b.Curves, curve)
	}
	b.Program.Powers = make([]float64, b.Curves[len(b.Curves)-1].Order)
	for m := range b.Program.Powers {
		b.Program.Powers[m] = extrapolate.Power(scheme.Powers, m)
	}
	return nil
}

// combined weights each replication's runs first, so that the standard error is that of
// the combination, however the runs of one seed are correlated.
func (b builder) combined(table *runTable, weights []float64, c, i, listed int) Point {
	point := Point{At: b.plan.Curves[c].At[i], Objective: number.Unknown(), Error: number.Unknown(), Cost: number.Float(len(weights)), Status: statusOK}
	var whole [][]int
	for _, replica := range b.plan.Replicas {
		var rows []int
		for _, key := range replica.Points[c][i].Runs {
			row, present := table.rows[key]
			if point.worsen(b.known[key].Status); present {
				rows = append(rows, row)
			} else {
				point.worsen(tasks.Failed)
			}
		}
		if len(rows) == len(weights) {
			whole = append(whole, rows)
		}
	}
	samples := make([]float64, 0, len(whole))
	for j := 0; j < len(table.Series) && whole != nil; j++ {
		values := table.Series[j].Values
		samples = samples[:0]
		for _, rows := range whole {
			sum := 0.0
			for k, row := range rows {
				sum += weights[k] * (values[row] - values[rows[0]])
			}
			if sum += values[rows[0]]; number.Finite(sum) {
				samples = append(samples, sum)
			}
		}
		value := mean(samples)
		if distance := math.Abs(float64(value - b.Outputs[j].Estimate)); number.Finite(distance) && !(float64(point.Error) > distance) {
			point.Error = number.Float(distance)
		}
		if j >= listed {
			continue
		}
		if point.Value = append(point.Value, value); len(b.plan.Replicas) > 1 {
			point.ValueStandardError = append(point.ValueStandardError, standardError(samples))
			point.ObjectiveStandardError = cmp.Or(point.ObjectiveStandardError, new(point.ValueStandardError[0]))
		}
		point.Objective = point.Value[0]
	}
	return point
}

func (b builder) bestEstimates() {
	if !slices.ContainsFunc(b.Outputs, func(o outputs.Output) bool { return o.Finest.Known() }) {
		b.State = tasks.StateFailed
		return
	}
	first := b.Outputs[0]
	b.Best = &Best{Order: first.Terms, At: b.plan.Finest(b.plan.Replicas[0]).At, Objective: first.Estimate, Intercept: number.Unknown()}
	for _, o := range b.Outputs {
		b.Best.X = append(b.Best.X, o.Estimate)
	}
}
