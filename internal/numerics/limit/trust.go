package limit

import "math"

// converges reports whether column m at row i is fit to have a term removed. A
// known power is taken on trust until the changes speak against it.
func (t *tableau) converges(m, i int) bool {
	switch {
	case !t.grounded(m, i):
		return false
	case i == t.columns[m].first+1:
		return t.known() && (t.kept == 2 || m > 0)
	}
	// Noise shrinks by chance once in a while, but seldom twice running.
	e := &t.columns[m].entries[i]
	foretold := t.known() && e.resolved() && outside(t.power(m), e.slowest, e.fastest) == 0
	return t.shrinks(m, i) && (foretold || i == t.columns[m].first+2 || t.shrinks(m, i-1))
}

// grounded reports whether column m was made from entries that converge.
func (t *tableau) grounded(m, i int) bool {
	return m == 0 || t.explains(m, i) || t.converges(m-1, i)
}

// explains reports whether a known power accounts for the last changes of the
// column before m, more fully than chance would.
func (t *tableau) explains(m, i int) bool {
	c, left := t.columns[m], 1.0
	for j := i; j > max(c.first, i-3); j-- {
		left *= math.Abs(c.entries[j].change / t.columns[m-1].entries[j].change)
	}
	return t.known() && left < chance && t.columns[m-1].entries[i].resolved()
}

func (t *tableau) shrinks(m, i int) bool {
	c := t.columns[m]
	e, above := &c.entries[i], &c.entries[i-1]
	switch {
	case !t.known():
		return e.regular() && e.resolved()
	case !e.resolved():
		return !c.stuck(i)
	}
	return e.regular() || e.fastest >= t.power(m) && (e.change*above.change > 0 || !above.resolved())
}

// creeps reports whether the plain values keep moving one way at a pace that is
// not seen to slow, so that nothing says how far they will go.
func (t *tableau) creeps(i int) bool {
	e := t.columns[0].entries
	for j := i; j > 0; j-- {
		if e[j].regular() || !e[j].resolved() || e[j].change*e[i].change < 0 {
			return false
		}
	}
	return true
}

// confirmed reports whether the order at row i has been seen before, or was given.
func (t *tableau) confirmed(m, i int) bool {
	c := t.columns[m]
	e, earlier := &c.entries[i], c.entries[i-1].order
	if t.known() && i == c.first+2 {
		earlier = t.power(m)
	}
	return e.regular() && math.Abs(e.order-earlier) <= agreement*earlier
}

// expectedOrder is the fastest that column m can be believed to converge at row i.
func (t *tableau) expectedOrder(m, i int) float64 {
	c := t.columns[m]
	switch above := &c.entries[i-1]; {
	case t.known():
		return t.power(m)
	case above.regular():
		return above.order
	case m > 0:
		return t.columns[m-1].entries[i].order + 2 // an even expansion's next term
	case i > 2:
		return min(c.entries[i].order, 1)
	}
	return c.entries[i].order
}

// safeOrder is the slowest that column m is likely to converge from row i on.
func (t *tableau) safeOrder(m, i int) float64 {
	c := t.columns[m]
	e, above := &c.entries[i], &c.entries[i-1]
	if !e.regular() || !e.resolved() {
		switch {
		case m > 0:
			return t.safeOrder(m-1, i)
		case t.known():
			return t.power(0)
		case i > 1 && e.resolved() && above.resolved() && e.change*above.change > 0:
			return slowOrder // just past an extreme, nothing yet shows how far it will go
		case i > 2:
			return min(t.safeOrder(0, i-1), 1)
		}
		return 1
	}
	order := e.slowest
	if t.known() && e.fastest >= t.power(m) {
		return t.power(m)
	}
	if above.slowest > e.fastest {
		order *= square(e.fastest / above.slowest) // a falling order may go on falling
	}
	return min(order, t.expectedOrder(m, i))
}

// stuck reports whether the column stopped moving at or before row i, when its
// last changes were too large to end so: rounding inside the program does that.
// Changes that shrink ever faster, as a spectral method's do, may end so.
func (c column) stuck(i int) bool {
	j := i
	for j > c.first && !c.entries[j].resolved() {
		j--
	}
	if j == i || j == c.first {
		return false
	}
	last, above := &c.entries[j], &c.entries[j-1]
	if above.regular() && last.order > 1.5*above.order {
		return false
	}
	next := math.Abs(last.change)
	if last.regular() {
		next /= c.spacing(j + 1).shrink(last.order)
	}
	return next > 16*c.entries[j+1].blur
}
