package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
)

// dependent is the share of a column's squared length, once the other columns
// are projected out, under which rounding in a Gram matrix hides it.
const dependent = 1e-11

// Cholesky factors a positive semidefinite matrix H on a largest set of
// independent columns. One-hot columns and an intercept make H singular often.
type Cholesky struct {
	lower blas64.Triangular
	basis []int
	scale []float64 // 1/√Hⱼⱼ: the choice of columns must not depend on their units
}

// Factor factors h, and leaves it unchanged. Each step takes the column that is
// farthest from the span of those before it.
func Factor(h kernel.Matrix) Cholesky {
	d := h.Rows
	scale, left, order := make([]float64, d), make([]float64, d), make([]int, d)
	for j := range scale {
		if order[j] = j; h.Row(j)[j] > 0 {
			scale[j], left[j] = 1/math.Sqrt(h.Row(j)[j]), 1
		}
	}
	lower, dots, rank := kernel.NewMatrix(d, d), make([]float64, d), 0
	for ; rank < d; rank++ {
		k, p := rank, rank+floats.MaxIdx(left[rank:])
		if !(left[p] > dependent) {
			break
		}
		order[k], order[p], left[k], left[p] = order[p], order[k], left[p], left[k]
		row, source, pivot := lower.Row(k), h.Row(order[k]), math.Sqrt(left[k])
		for j, v := range lower.Row(p)[:k] {
			row[j], lower.Row(p)[j] = v, row[j]
		}
		row[k] = pivot
		kernel.Dots(dots[k:], lower.View(k, 0, d-k, k), row[:k])
		for i := k + 1; i < d; i++ {
			v := (source[order[i]]*scale[order[k]]*scale[order[i]] - dots[i]) / pivot
			lower.Row(i)[k], left[i] = v, left[i]-v*v
		}
	}
	triangle := blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: rank, Stride: lower.Stride, Data: lower.Data}
	return Cholesky{lower: triangle, basis: order[:rank], scale: scale}
}

// Rank returns the number of independent columns.
func (c Cholesky) Rank() int { return len(c.basis) }

func (c Cholesky) halfSolve(g []float64) blas64.Vector {
	v := blas64.Vector{N: c.Rank(), Inc: 1, Data: make([]float64, c.Rank())}
	for i, j := range c.basis {
		v.Data[i] = g[j] * c.scale[j]
	}
	blas64.Trsv(blas.NoTrans, c.lower, v)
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
	blas64.Trsv(blas.Trans, c.lower, v)
	x := make([]float64, len(g))
	for i, j := range c.basis {
		x[j] = v.Data[i] * c.scale[j]
	}
	return x
}
