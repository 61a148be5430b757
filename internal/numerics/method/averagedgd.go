package method

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/problem"
)

// AveragedGD is gradient descent, x ← x − step·∇f(x), whose estimate at k is the
// mean of x₀…xₖ₋₁. Near a strongly convex optimum the mean is x* + Δ/k plus terms
// that fall exponentially, so order 1, the mean of the second half, converges
// faster than any power of k.
type AveragedGD struct {
	Iterations *int64   `json:"iterations,omitempty"`
	Step       *float64 `json:"step,omitempty"` // default 1/L
	// Noise is the standard deviation of a Gaussian added to each gradient coordinate.
	Noise float64 `json:"noise"`
}

var _ Method = (*AveragedGD)(nil)

// Traits implements Method.
func (m *AveragedGD) Traits() Traits {
	return Traits{
		Knob: iterationKnob, Problems: []string{"logistic", "least-squares"}, Random: m.Noise > 0,
		CostRate: -2, Remedy: stepRemedy,
	}
}

// Validate implements Method.
func (m *AveragedGD) Validate() error {
	if m.Noise < 0 {
		return invalid.Key("method.noise", "%g is negative; use 0 or more", m.Noise)
	}
	if err := validateStep(m.Step); err != nil {
		return err
	}
	return validateIterations(m.Iterations)
}

// Complete implements Method.
func (m *AveragedGD) Complete(setup Setup) (Span, error) {
	if err := completeStep(&m.Step, setup); err != nil {
		return Span{}, err
	}
	return completeIterations(&m.Iterations, setup)
}

// Essential implements Method.
func (m *AveragedGD) Essential() Method { return &AveragedGD{Step: m.Step, Noise: m.Noise} }

// Predicted implements Method.
func (m *AveragedGD) Predicted(order int) number.Float {
	if order > 0 {
		return number.Unknown()
	}
	return -2
}

// Solve implements Method.
func (m *AveragedGD) Solve(ctx context.Context, job Job, emit Emit) error {
	p, err := as[problem.Smooth](job.Problem)
	if err != nil {
		return err
	}
	d, step := p.Dim(), stepFor(m.Step, p)
	state, grad, mean := make([]float64, 2*d), make([]float64, d), make([]float64, d)
	x, sum := state[:d], state[d:]
	source := rand.NewPCG(0, 0)
	normal := rand.New(source)
	return trajectory{
		state: state,
		step: func(k int64) {
			kernel.AddScaled(sum, x, 1)
			p.Gradient(kernel.RowVector(grad), kernel.RowVector(x))
			if m.Noise > 0 {
				// Seeding each step makes its draws independent of where a task began.
				source.Seed(job.Seed, uint64(k)*0x9e3779b97f4a7c15)
				for j := range grad {
					grad[j] += m.Noise * normal.NormFloat64()
				}
			}
			kernel.AddScaled(x, grad, -step)
		},
		estimate: func(k int64) []float64 { return floats.ScaleTo(mean, 1/float64(k), sum) },
		diverged: climbed(p, x, step),
	}.follow(ctx, job, emit)
}
