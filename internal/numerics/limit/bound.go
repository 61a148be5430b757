package limit

import "math"

const (
	// safety multiplies what a column that converges has still to go.
	safety = 1.5
	// scatterSafety multiplies the changes of a column that does not.
	scatterSafety = 2
	// loneSafety multiplies a single change, as Roache's index does for two grids.
	loneSafety = 3
	// hiddenNoise is the share of a change put down to noise, for each factor of e
	// by which the error falls in a level.
	hiddenNoise = 0.7
	// agreement is how far two orders may differ, relatively, and confirm each other.
	agreement = 0.1
	// chance is a ratio of changes too small to be put down to luck.
	chance = 1e-3
)

// candidate is an entry with a bound on its error.
type candidate struct {
	column, row int
	// own is the bound by the levels that lead up to the entry. bound also
	// answers for finer ones.
	own, bound float64
}

// choose returns the entry, down to the given row, with the least bound, which is
// infinite if none has one.
func (t *tableau) choose(finest int) candidate {
	best := candidate{row: finest, own: math.Inf(1), bound: math.Inf(1)}
	sharpest := best
	for m, c := range t.columns {
		for i := finest; i > c.first; i-- {
			next := t.judge(m, i)
			if !(next.own < best.bound) {
				continue
			}
			if next.bound = next.own + t.dissent(next); next.bound < best.bound {
				best = next
			}
			if next.own < sharpest.own {
				sharpest = next
			}
		}
	}
	// Noise at the finest levels gives many entries much the same bound.
	if sharpest.bound < 2*best.bound {
		return sharpest
	}
	return best
}

// judge bounds the best estimate that column m gives at row i: the next column's
// entry if this one converges, and otherwise its own.
func (t *tableau) judge(m, i int) candidate {
	c := t.columns[m]
	e, changes := &c.entries[i], i-c.first
	gap, remaining := c.entries[i-1].logStep-e.logStep, t.remaining(m, i)

	if m+1 < len(t.columns) && i >= t.columns[m+1].first && t.converges(m, i) {
		change := math.Abs(e.change)
		if changes > 1 {
			// A change that is smaller than it should be is luck.
			change = max(change, math.Abs(c.entries[i-1].change)/c.spacing(i).shrink(t.expectedOrder(m, i)))
		}
		// Unless the order is confirmed, the change may be noise that nobody declared.
		own := safety * remaining * change
		switch {
		case t.confirmed(m, i):
			own += loneSafety * t.surprise(m, i)
		case changes == 1:
			own = t.lone(m, i, remaining)
		case changes == 2 && !t.known():
			// The further the error falls in one level, the likelier that it meets noise there.
			own = max(own, hiddenNoise*t.columns[max(m-1, 0)].entries[i].order*gap*change)
		default:
			own = max(own, scatterSafety*change)
		}
		return candidate{column: m + 1, row: i, own: own + t.columns[m+1].entries[i].noise}
	}
	noise := max(remaining, 1) * e.noise
	switch {
	case m == 0 && (changes == 1 || t.creeps(i)), !t.grounded(m, i):
		return candidate{own: math.Inf(1)}
	case changes == 1:
		return candidate{column: m, row: i, own: t.lone(m, i, remaining) + noise}
	}
	return candidate{column: m, row: i, own: scatterSafety*max(remaining, 1)*c.scatter(i) + noise}
}

// remaining returns how far column m may still move after row i, in units of its last change.
func (t *tableau) remaining(m, i int) float64 {
	e := t.columns[m].entries
	return 1 / math.Expm1(t.safeOrder(m, i)*(e[i-1].logStep-e[i].logStep))
}

// lone bounds an entry whose column has changed only once. One change can be
// small by luck, so it counts only where the column before has a confirmed order.
func (t *tableau) lone(m, i int, remaining float64) float64 {
	change := math.Abs(t.columns[m].entries[i].change)
	switch {
	case m == 0:
		return loneSafety * remaining * change
	case t.explains(m, i):
		return loneSafety * max(remaining, 1) * max(change, math.Abs(t.columns[m-1].entries[i].change)*chance)
	case !t.confirmed(m-1, i) && t.columns[m-1].entries[i].resolved():
		return math.Inf(1)
	}
	return loneSafety * max(remaining, 1) * max(change, t.surprise(m-1, i))
}

// surprise returns how far a change is from what the column's order foretold.
func (t *tableau) surprise(m, i int) float64 {
	c := t.columns[m]
	return math.Abs(c.entries[i].change - c.entries[i-1].change/c.spacing(i).shrink(t.expectedOrder(m, i)))
}

// scatter returns the largest of the last three changes, or five if they are all
// erratic. Where the column is stuck, those are the last in which it moved.
func (c column) scatter(i int) float64 {
	if c.stuck(i) {
		for !c.entries[i].resolved() {
			i--
		}
	}
	largest := 0.0
	for j := i; j > c.first && (j > i-3 || j > i-5 && !c.entries[j+1].regular() && !c.entries[j].regular()); j-- {
		largest = max(largest, math.Abs(c.entries[j].change))
	}
	return largest
}

// dissent returns how far finer entries lie from a candidate, beyond their noise.
// Unless rounding ends the series, they may go on moving as the plain values do.
func (t *tableau) dissent(from candidate) float64 {
	entries, farthest := t.columns[from.column].entries, 0.0
	for _, e := range entries[from.row+1 : t.kept] {
		farthest = max(farthest, math.Abs(e.value-entries[from.row].value)-e.noise)
	}
	if t.kept == len(t.levels) {
		farthest *= max(t.remaining(0, t.kept-1), 1)
	}
	return scatterSafety * farthest
}
