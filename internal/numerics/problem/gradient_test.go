package problem_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/numerics/problem/problemtest"
)

func randomPoint(seed uint64, d int) []float64 {
	rng, x := rand.New(rand.NewPCG(seed, 3)), make([]float64, d)
	for j := range x {
		x[j] = 0.3 * rng.NormFloat64()
	}
	return x
}

// checkGradient compares with central differences, and tries the Lipschitz constant.
func checkGradient(t *testing.T, d int, value func([]float64) float64, gradient func(grad, x kernel.Matrix), lipschitz float64) {
	t.Helper()
	x, y, atX, atY := randomPoint(1, d), randomPoint(2, d), make([]float64, d), make([]float64, d)
	gradient(kernel.RowVector(atX), kernel.RowVector(x))
	if want := fd.Gradient(nil, value, x, &fd.Settings{Formula: fd.Central}); !floats.EqualApprox(atX, want, 1e-6) {
		t.Errorf("gradient\n got %v\nwant %v", atX, want)
	}
	floats.Scale(1e-3, x)
	floats.Scale(1e-3, y) // near 0 the curvature is greatest
	gradient(kernel.RowVector(atX), kernel.RowVector(x))
	gradient(kernel.RowVector(atY), kernel.RowVector(y))
	if change := floats.Distance(atX, atY, 2) / floats.Distance(x, y, 2); change > lipschitz {
		t.Errorf("the gradient changes at the rate %g, above L = %g", change, lipschitz)
	}
	if allocations := testing.AllocsPerRun(5, func() { gradient(kernel.RowVector(atX), kernel.RowVector(x)) }); allocations > 0 {
		t.Errorf("a gradient allocates %g times", allocations)
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	for _, shape := range problemtest.Shapes {
		for _, kind := range []string{"logistic", "least-squares"} {
			t.Run(kind+"/"+shape.Name, func(t *testing.T) {
				p := shape.Build(t, problem.Spec{Kind: kind, L2: new(0.3)}, 1).(problem.Smooth)
				checkGradient(t, p.Dim(), p.Value, p.Gradient, p.Lipschitz())
			})
		}
	}
}

func TestSmoothedGradientsMatchFiniteDifferences(t *testing.T) {
	const lambda, weight = 0.4, 0.7
	for name, c := range map[string]struct {
		penalty problem.Penalty
		abs     func(u float64) float64
	}{
		"quadratic": {problem.Quadratic{}, func(u float64) float64 {
			eta := min(max(0.5+u/lambda, 0), 1)
			return (2*eta-1)*u - lambda*(eta*eta+(1-eta)*(1-eta))/2
		}},
		"entropy": {problem.Entropy{}, func(u float64) float64 { return lambda * math.Log(2*math.Cosh(u/lambda)) }},
	} {
		for _, shape := range problemtest.Shapes {
			t.Run(name+"/"+shape.Name, func(t *testing.T) {
				p := shape.Build(t, problem.Spec{Kind: "lasso", Weight: new(weight)}, 1).(problem.Piecewise)
				value := func(x []float64) float64 {
					sum := p.Value(x)
					for _, u := range x {
						sum += weight * (c.abs(u) - math.Abs(u))
					}
					return sum
				}
				lambdas := []float64{lambda}
				gradient := func(grad, x kernel.Matrix) { p.SmoothedGradient(grad, x, c.penalty, lambdas) }
				checkGradient(t, p.Dim(), value, gradient, p.SmoothedLipschitz(c.penalty, lambda))
			})
		}
	}
}
