package problem

import (
	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/linalg"
)

// linear is the objective mean loss(aᵢᵀx, bᵢ) + l2‖x‖²/2.
type linear struct {
	data *Data
	l2   float64
	loss func(z, b float64) float64
	pass *linalg.Pass
}

func newLinear(s Spec, data *Data, loss func(z, b float64) float64) linear {
	return linear{data: data, l2: *s.L2, loss: loss, pass: linalg.NewPass(data.A)}
}

func (p *linear) Dim() int { return p.data.columns() }

func (p *linear) Work() float64 { return 2 * p.data.A.Work() }

func (p *linear) Value(x []float64) float64 {
	var sum linalg.Sum
	for i, z := range linalg.Times(p.data.A, x) {
		sum.Add(p.loss(z, p.data.B[i]))
	}
	return sum.Value()/p.data.n() + p.l2*floats.Dot(x, x)/2
}

// gradient writes Aᵀs + l2·x, where link writes s = loss′(z, b)/n.
func (p *linear) gradient(grad, x kernel.Matrix, link func(s, z []float64, run, first int)) {
	for r := range x.Rows {
		clear(grad.Row(r))
	}
	p.pass.Add(grad, x, link)
	p.addRidge(grad, x)
}

func (p *linear) addRidge(grad, x kernel.Matrix) {
	for r := 0; r < x.Rows && p.l2 != 0; r++ {
		kernel.AddScaled(grad.Row(r), x.Row(r), p.l2)
	}
}
