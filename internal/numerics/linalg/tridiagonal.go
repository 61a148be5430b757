package linalg

import (
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/richardson/richardson/internal/numerics/kernel"
)

// Tridiagonal is a symmetric matrix T. Beside[k] is element (k, k−1), and Beside[0] is 0.
type Tridiagonal struct{ Diagonal, Beside []float64 }

// Eigenvalues returns them ascending.
func (t Tridiagonal) Eigenvalues() []float64 {
	values := slices.Clone(t.Diagonal)
	gonum.Implementation{}.Dsterf(len(values), values, slices.Clone(t.Beside[1:]))
	return values
}

// Shifted is T + shift·I = L·D·Lᵀ, for a shift that makes it positive definite.
type Shifted struct{ below, inverse []float64 }

// Shifted factors T + shift·I.
func (t Tridiagonal) Shifted(shift float64) Shifted {
	s, previous := Shifted{below: make([]float64, len(t.Diagonal)), inverse: make([]float64, len(t.Diagonal))}, 0.0
	for k, diagonal := range t.Diagonal {
		s.below[k] = t.Beside[k] * previous
		previous = 1 / (diagonal + shift - s.below[k]*t.Beside[k])
		s.inverse[k] = previous
	}
	return s
}

// Solve replaces v by (T + shift·I)⁻¹v.
func (s Shifted) Solve(v []float64) {
	for k := 1; k < len(v); k++ {
		v[k] -= s.below[k] * v[k-1]
	}
	pull := 0.0
	for k := len(v) - 1; k >= 0; k-- {
		v[k] = v[k]*s.inverse[k] - pull
		pull = s.below[k] * v[k]
	}
}

// InverseForms writes wᵀ(T + shift·I)⁻¹w for each column w.
func (s Shifted) InverseForms(dst []float64, columns kernel.Matrix) {
	kernel.InverseForms(dst, columns, s.below, s.inverse)
}
