package transport

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/linalg"
)

// scaling maximises the dual over f, with the sinks' potentials eliminated. It
// keeps only logarithms between passes, so no λ underflows it.
type scaling struct {
	Costs
	lambda    float64
	f, g      []float64
	plan      linalg.Dense // each sink's shares
	load      []float64    // of each source, relative to its due
	dual      float64
	imbalance float64 // max |load − 1|
	passes    int64
}

// balance takes Sinkhorn's steps for as long as they make headway. At a small λ
// they crawl, and Newton's steps on the same equations take over.
func (s *scaling) balance(ctx context.Context, tolerance float64, maxPasses int64) {
	const headway = 0.7
	s.pass()
	for crawling := false; s.imbalance > tolerance && s.passes < maxPasses && ctx.Err() == nil; {
		if crawling && s.newton() {
			continue
		}
		before := s.imbalance
		for i, load := range s.load {
			s.f[i] -= s.lambda * math.Log(max(load, 1e-20))
		}
		s.pass()
		crawling = s.imbalance > headway*before
	}
}

func (s *scaling) pass() {
	s.passes++
	clear(s.load)
	for j := range s.Rows {
		s.g[j] = s.shares(s.plan.Row(j), j, s.f, s.lambda)
		kernel.AddScaled(s.load, s.plan.Row(j), float64(s.Cols)/float64(s.Rows))
	}
	s.dual = stat.Mean(s.f, nil) + stat.Mean(s.g, nil)
	s.imbalance = max(floats.Max(s.load)-1, 1-floats.Min(s.load))
}

// newton reports whether it found a step that does not lower the dual.
func (s *scaling) newton() bool {
	const maxHalvings, damping = 6, 0.03
	// The Hessian is a graph's Laplacian. Summing its diagonal from the links keeps the faint ones.
	hessian := s.plan.Gram(slices.Repeat([]float64{-float64(s.Cols) / float64(s.Rows)}, s.Rows))
	excess := make([]float64, s.Cols)
	for i, load := range s.load {
		row := hessian.Row(i)
		row[i], excess[i] = 0, load-1
		row[i] = damping*s.imbalance - floats.Sum(row)
	}
	step, start := linalg.Factor(hessian).Solve(excess), slices.Clone(s.f)
	least := s.dual - 16*number.Epsilon*(linalg.MaxAbs(s.f)+linalg.MaxAbs(s.g))
	for halvings := range maxHalvings {
		floats.AddScaledTo(s.f, start, -math.Ldexp(s.lambda, -halvings), step)
		if s.pass(); s.dual >= least {
			return true
		}
	}
	return false
}
