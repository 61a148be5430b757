package transport

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/linalg"
)

// Entropic is a solve with the kernel exp(−C/λ).
type Entropic struct {
	// F holds the sources' potentials, with mean 0.
	F []float64
	// Passes counts those over the cost matrix.
	Passes int64
	// Shared counts those that a solve at λ/2 makes too.
	Shared    int64
	Converged bool
}

// Solve lowers λ by halves from the size of the costs, balancing roughly at each
// level and to rounding at the last.
func (c Costs) Solve(ctx context.Context, lambda float64, maxPasses int64) (Entropic, error) {
	// Newton's system has a row for each source, so the smaller cloud plays that part.
	flipped := c.Cols > c.Rows
	s := &scaling{Costs: c}
	if flipped {
		s.Dense, _ = c.Transposed().(linalg.Dense)
	}
	s.f, s.g, s.load, s.plan = make([]float64, s.Cols), make([]float64, s.Rows), make([]float64, s.Cols), linalg.NewDense(s.Rows, s.Cols)
	largest := linalg.MaxAbs(c.Data)
	tolerance := min(1e-13+8*number.Epsilon*largest/lambda, 1e-4)
	top, shared := largest/8, int64(0)
	if s.enter(s.descend(ctx, level{lambda, maxPasses}, top), lambda); lambda/2 < top {
		shared = s.passes
	}
	s.balance(ctx, tolerance, maxPasses)
	f := s.f
	if flipped {
		f = s.g
	}
	floats.AddConst(-stat.Mean(f, nil), f)
	return Entropic{F: f, Passes: s.passes, Shared: shared, Converged: s.imbalance <= tolerance}, ctx.Err()
}

// A rung is a rough solution at one level. It depends on that level alone, so
// solves share their rungs, and each counts the passes as its own.
type (
	level struct {
		lambda    float64
		maxPasses int64
	}
	rung struct {
		f, guess []float64 // guess is for the level below
		passes   int64
	}
)

func (s *scaling) enter(r rung, lambda float64) {
	s.lambda, s.passes = lambda, r.passes
	copy(s.f, r.f)
}

func (s *scaling) descend(ctx context.Context, at level, top float64) rung {
	if known, found := s.rungs.Load(at); found {
		r, _ := known.(rung)
		return r
	}
	above := rung{guess: make([]float64, s.Cols)}
	if at.lambda < top {
		above = s.descend(ctx, level{2 * at.lambda, at.maxPasses}, top)
	}
	s.enter(rung{f: above.guess, passes: above.passes}, at.lambda)
	// An exact plan moves multiples of 1/Rows of a source's mass. Balancing to less than that finds its links.
	s.balance(ctx, 0.1/float64(s.Rows), at.maxPasses)
	r := rung{f: slices.Clone(s.f), guess: slices.Clone(s.f), passes: s.passes}
	for i, earlier := range above.f { // the potentials are nearly linear in λ
		r.guess[i] += (r.f[i] - earlier) / 2
	}
	if ctx.Err() == nil {
		s.rungs.Store(at, r)
	}
	return r
}
