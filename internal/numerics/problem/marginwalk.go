package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/linalg"
)

// marginWalk is a Walk for a linear model on the ℓ1 ball. It keeps the margins
// z = A·x beside x, so a move costs one column and not all of A.
//
// It also skips the coordinates that cannot be the steepest. With s = loss′(z)/n,
// coordinate j of Aᵀs differs from its value at an earlier s₀ by at most
// ‖column j‖·‖s − s₀‖. The vertex is the one that the whole gradient would give.
type marginWalk struct {
	problem inBall
	l2      float64
	columns linalg.Matrix
	lengths []float64

	state, target []float64 // (x, z) here, and at the vertex
	slopes, trial []float64
	grad          []float64

	anchor, atAnchor []float64 // s₀ and Aᵀs₀
	spent            int       // columns read since then
	steepest         int
}

func newMarginWalk(p inBall) *marginWalk {
	data, n, d := p.Data(), len(p.Data().B), p.Dim()
	w := &marginWalk{
		problem: p, l2: p.newton().l2, lengths: data.A.Diagonal(data.uniform()), spent: math.MaxInt,
		state: make([]float64, d+n), target: make([]float64, d+n), slopes: make([]float64, n), trial: make([]float64, n),
		grad: make([]float64, d), anchor: make([]float64, n), atAnchor: make([]float64, d),
	}
	w.columns, _ = Derive(data, "transposed", func() (linalg.Matrix, error) { return data.A.Transposed(), nil })
	for j, meanSquare := range w.lengths {
		w.lengths[j] = math.Sqrt(meanSquare * data.n())
	}
	return w
}

func (w *marginWalk) State() []float64 { return w.state }

func (w *marginWalk) Aim() {
	d := len(w.grad)
	w.problem.slopes(w.slopes, w.state[d:], 0, 0)
	// Starting afresh costs d columns, so it is due once a few times that is spent.
	if w.spent > 4*d {
		w.columns.Dots(w.atAnchor, 0, w.slopes)
		copy(w.anchor, w.slopes)
		w.spent = 0
	}
	copy(w.trial, w.slopes)
	kernel.AddScaled(w.trial, w.anchor, -1)
	const rounding = 1e-9 // far more than that of a dot product
	drift := math.Sqrt(kernel.Dot(w.trial, w.trial)) + rounding*math.Sqrt(kernel.Dot(w.slopes, w.slopes))

	size := math.Abs(w.coordinate(w.steepest))
	for j, earlier := range w.atAnchor {
		if math.Abs(earlier+w.l2*w.state[j])+w.lengths[j]*drift < size {
			continue
		}
		if found := math.Abs(w.coordinate(j)); found > size || found == size && j < w.steepest {
			w.steepest, size = j, found
		}
	}
	corner := math.Copysign(w.problem.ball.radius, -w.grad[w.steepest])
	clear(w.target[:d])
	w.target[w.steepest] = corner
	w.columns.CopyRow(w.trial, w.steepest)
	clear(w.target[d:])
	kernel.AddScaled(w.target[d:], w.trial, corner)
}

// coordinate computes one coordinate of the gradient.
func (w *marginWalk) coordinate(j int) float64 {
	w.spent++
	w.columns.Dots(w.grad[j:j+1], j, w.slopes)
	w.grad[j] += w.l2 * w.state[j]
	return w.grad[j]
}

// BestStep finds the zero of the slope along the segment, by secant steps that
// are kept within a bracket.
func (w *marginWalk) BestStep() float64 {
	const maxSteps = 60
	d := len(w.grad)
	direction := floats.SubTo(w.target, w.target, w.state)
	defer floats.Add(w.target, w.state)
	along, length := kernel.Dot(w.state[:d], direction[:d]), kernel.Dot(direction[:d], direction[:d])
	slope := func(rho float64) float64 {
		w.problem.slopes(w.slopes, floats.AddScaledTo(w.trial, w.state[d:], rho, direction[d:]), 0, 0)
		return kernel.Dot(w.slopes, direction[d:]) + w.l2*(along+rho*length)
	}
	low, high := 0.0, 1.0
	previous, atPrevious, rho, atRho := high, slope(high), low, slope(low)
	if atRho >= 0 {
		return 0
	}
	if atPrevious <= 0 {
		return 1
	}
	for range maxSteps {
		next := rho - atRho*(rho-previous)/(atRho-atPrevious)
		if math.Abs(next-rho) <= 1e-10*rho || atRho == atPrevious {
			break
		}
		if !(next > low && next < high) {
			next = (low + high) / 2
		}
		previous, atPrevious, rho, atRho = rho, atRho, next, slope(next)
		if atRho < 0 {
			low = rho
		} else {
			high = rho
		}
	}
	return rho
}

func (w *marginWalk) Move(rho float64) { blend(w.state, w.target, rho) }
