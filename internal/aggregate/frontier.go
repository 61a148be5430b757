package aggregate

import (
	"maps"
	"slices"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/rate"
	"github.com/richardson/richardson/internal/numerics/score"
)

// sampling picks a point's objectives at other costs, and says whether the point is one of them.
type sampling func(*score.Details) (samples []score.Sample, withPoint bool)

func earlier(d *score.Details) ([]score.Sample, bool)  { return d.Earlier, true }
func anderson(d *score.Details) ([]score.Sample, bool) { return d.Anderson, false }

// frontier keeps the best of a curve's samples at each cost, or returns nil if there are none.
func (b builder) frontier(c int, points []Point, pick sampling) *Frontier {
	byCost := map[number.Float]Point{}
	for i, point := range points {
		for _, p := range b.samples(c, i, point, pick) {
			if best, seen := byCost[p.Cost]; p.Error.Known() && (!seen || p.better(best)) {
				byCost[p.Cost] = p
			}
		}
	}
	if len(byCost) == 0 {
		return nil
	}
	frontier := &Frontier{}
	var costs, errs []float64
	for _, cost := range slices.Sorted(maps.Keys(byCost)) {
		p := byCost[cost]
		if frontier.Points = append(frontier.Points, p); p.Error > 2*b.Reference.Floor {
			costs, errs = append(costs, float64(cost)), append(errs, float64(p.Error))
		}
	}
	slices.Reverse(costs)
	slices.Reverse(errs)
	if slope, err := rate.Fit(costs, errs); err == nil {
		frontier.Slope = &slope
	}
	return frontier
}

// samples averages one point's samples over the replications.
func (b builder) samples(c, i int, point Point, pick sampling) []Point {
	var found []Point
	withPoint, count := false, number.Float(len(b.plan.Replicas))
	for _, replica := range b.plan.Replicas {
		details := b.known[replica.Points[c][i].Key].Details
		if details == nil || point.Status != statusOK {
			return nil
		}
		var samples []score.Sample
		samples, withPoint = pick(details)
		for s, sample := range samples {
			if s == len(found) {
				found = append(found, Point{At: point.At, Cost: number.Float(sample.Cost), Status: statusOK})
			}
			found[s].Objective += sample.Objective / count
			found[s].Error += (sample.Objective - number.Float(b.optimum(replica))) / count
		}
	}
	if found != nil && withPoint {
		found = append(found, point)
	}
	return found
}
