package problem

import (
	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
)

// Walk is a point of a polytope that moves towards one vertex after another.
type Walk interface {
	// State is x, then whatever else the walk needs. Writing to it moves the walk.
	State() []float64
	// Aim picks the vertex v that minimises ∇f(x)·v.
	Aim()
	// BestStep returns the ρ in [0, 1] for which Move gives the least objective.
	BestStep() float64
	// Move sets x to (1 − ρ)·x + ρ·v.
	Move(rho float64)
}

// quadraticWalk serves any quadratic objective on any set.
type quadraticWalk struct {
	problem                   Constrained
	x, vertex, grad, atVertex []float64
}

func newQuadraticWalk(p Constrained) *quadraticWalk {
	rows := kernel.NewMatrix(4, p.Dim())
	return &quadraticWalk{problem: p, x: rows.Row(0), vertex: rows.Row(1), grad: rows.Row(2), atVertex: rows.Row(3)}
}

func (w *quadraticWalk) State() []float64 { return w.x }

func (w *quadraticWalk) Aim() {
	w.problem.Gradient(kernel.RowVector(w.grad), kernel.RowVector(w.x))
	w.problem.Set().Vertex(w.vertex, w.grad)
}

// BestStep uses that the slope along the segment is linear.
func (w *quadraticWalk) BestStep() float64 {
	w.problem.Gradient(kernel.RowVector(w.atVertex), kernel.RowVector(w.vertex))
	var start, end float64
	for j, v := range w.vertex {
		start, end = start+w.grad[j]*(v-w.x[j]), end+w.atVertex[j]*(v-w.x[j])
	}
	switch {
	case start >= 0:
		return 0
	case end <= 0:
		return 1
	}
	return start / (start - end)
}

func (w *quadraticWalk) Move(rho float64) { blend(w.x, w.vertex, rho) }

func blend(x, target []float64, rho float64) {
	floats.Scale(1-rho, x)
	kernel.AddScaled(x, target, rho)
}
