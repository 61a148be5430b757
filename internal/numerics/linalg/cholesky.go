package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/richardson/richardson/internal/numerics/kernel"
)

// dependent is the share of a column's squared length, once the other columns
// are projected out, under which rounding in a Gram matrix hides it.
const dependent = 1e-11

// Cholesky factors a positive semidefinite matrix H on a largest set of
// independent columns. One-hot columns and an intercept make H singular often.
type Cholesky struct {
	upper blas64.Triangular
	basis []int
	scale []float64 // 1/√Hⱼⱼ: the choice of columns must not depend on their units
}

// Factor factors h, and leaves it unchanged.
func Factor(h kernel.Matrix) Cholesky {
	d := h.Rows
	scale, unit := make([]float64, d), make([]float64, d*d)
	for j := range scale {
		if v := h.Row(j)[j]; v > 0 {
			scale[j] = 1 / math.Sqrt(v)
		}
	}
	for i := range d {
		for j, v := range h.Row(i) {
			unit[i*d+j] = v * scale[i] * scale[j]
		}
	}
	pivots := make([]int, d)
	symmetric := blas64.Symmetric{Uplo: blas.Upper, N: d, Stride: d, Data: unit}
	upper, rank, _ := lapack64.Pstrf(symmetric, pivots, dependent, make([]float64, 2*d))
	upper.N = rank
	return Cholesky{upper: upper, basis: pivots[:rank], scale: scale}
}

// Rank returns the number of independent columns.
func (c Cholesky) Rank() int { return len(c.basis) }

func (c Cholesky) halfSolve(g []float64) blas64.Vector {
	v := blas64.Vector{N: c.Rank(), Inc: 1, Data: make([]float64, c.Rank())}
	for i, j := range c.basis {
		v.Data[i] = g[j] * c.scale[j]
	}
	blas64.Trsv(blas.Trans, c.upper, v)
	return v
}

// InverseForm returns gᵀH⁻¹g on the independent columns.
func (c Cholesky) InverseForm(g []float64) float64 {
	v := c.halfSolve(g)
	return blas64.Dot(v, v)
}

// Solve returns H⁻¹g on the independent columns, and zero on the others.
func (c Cholesky) Solve(g []float64) []float64 {
	v := c.halfSolve(g)
	blas64.Trsv(blas.NoTrans, c.upper, v)
	x := make([]float64, len(g))
	for i, j := range c.basis {
		x[j] = v.Data[i] * c.scale[j]
	}
	return x
}
