package problem

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/linalg"
)

func constrainedProblems() map[string]Constrained {
	rng, a := rand.New(rand.NewPCG(1, 1)), linalg.NewDense(25, 60)
	labels := make([]float64, a.Rows)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	for i := range labels {
		labels[i] = math.Copysign(1, a.Row(i)[0]+a.Row(i)[1]+rng.NormFloat64())
	}
	tied := linalg.NewDense(a.Rows, a.Cols)
	copy(tied.Data, a.Data)
	for i := range labels {
		tied.Row(i)[7] = a.Row(i)[1]
	}
	s, data := Spec{L2: new(0.1)}, NewData(a, labels)
	return map[string]Constrained{
		"logistic": inBall{newLogistic(s, data), l1Ball{2}}, "least-squares": inBall{newLeastSquares(s, data), l1Ball{1}}, "robust-dual": newRobustDual(s, data),
		"equal columns": inBall{newLogistic(Spec{L2: new(0.0)}, NewData(tied, labels)), l1Ball{2}},
	}
}

func TestWalksTakeTheVertexOfTheWholeGradient(t *testing.T) {
	for name, p := range constrainedProblems() {
		walk, x, grad, vertex := p.Walk(), make([]float64, p.Dim()), make([]float64, p.Dim()), make([]float64, p.Dim())
		for k := 1.0; k <= 3000; k++ {
			p.Gradient(kernel.RowVector(grad), kernel.RowVector(x))
			p.Set().Vertex(vertex, grad)
			blend(x, vertex, 1/k)
			walk.Aim()
			if walk.Move(1 / k); !floats.EqualApprox(walk.State()[:len(x)], x, 1e-12) {
				t.Fatalf("%s: step %g went to another vertex", name, k)
			}
		}
	}
}

func TestLineSearchFindsTheLeastValueOnTheSegment(t *testing.T) {
	for name, p := range constrainedProblems() {
		walk, trial := p.Walk(), make([]float64, p.Dim())
		for range 20 {
			before := append([]float64(nil), walk.State()[:p.Dim()]...)
			walk.Aim()
			rho := walk.BestStep()
			walk.Move(rho)
			after := walk.State()[:p.Dim()]
			for _, share := range []float64{0.999, min(1.001, 1/rho)} {
				copy(trial, before)
				if blend(trial, after, share); p.Value(trial) < p.Value(after)-1e-15 {
					t.Fatalf("%s: %g times the step of %g is better", name, share, rho)
				}
			}
		}
	}
}
