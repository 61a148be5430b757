package problem

import (
	"context"

	"github.com/richardson/richardson/internal/numerics/kernel"
)

// inBall is a linear model with ‖x‖₁ ≤ radius.
type inBall struct {
	model
	ball l1Ball
}

var _ Constrained = inBall{}

// withRadius constrains the model if the spec says to.
func withRadius(s Spec, m model) Problem {
	if s.Radius == nil {
		return m
	}
	return inBall{m, l1Ball{*s.Radius}}
}

// defaultRadius is short of the first gradient step's length, so that the
// constraint holds at the optimum and leaves several features in it.
func defaultRadius(p Smooth) float64 {
	grad := make([]float64, p.Dim())
	p.Gradient(kernel.RowVector(grad), kernel.RowVector(make([]float64, p.Dim())))
	return 0.75 * l1Norm{}.value(grad) / p.Lipschitz()
}

func (p inBall) Set() Set { return p.ball }

func (p inBall) Walk() Walk {
	if !p.newton().curvatureVaries && p.Data().gramPays() {
		return newQuadraticWalk(p)
	}
	return newMarginWalk(p)
}

func (p inBall) Reference(ctx context.Context) (Reference, error) {
	scratch := make([]float64, p.Dim())
	return proximal{
		problem: p,
		smooth:  p,
		exact:   p.newton().exactGradient,
		shrink:  func(x []float64, _ float64) { p.ball.project(x, scratch) },
		gap:     func(x, grad []float64) float64 { return vertexGap(p.ball, x, grad) },
	}.solve(ctx)
}
