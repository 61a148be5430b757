package ridge

import (
	"context"
	"slices"

	"github.com/richardson/richardson/internal/numerics/extrapolate"
	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/linalg"
)

// Point is the combination of λ, 2λ, …, (order+1)·λ.
type Point struct {
	Lambda float64
	Order  int
}

// blockRows are left out at a time, so memory does not grow with the rows.
const blockRows = 32

// LeaveOneOut calls visit with each point's exact leave-one-out residuals, a block
// of rows at a time and in their order. At one λ the residual of row j is
// (bⱼ − ŷⱼ)/(1 − Hⱼⱼ − extra), where extra is the leverage of a fitted mean, if any.
func (p *Path) LeaveOneOut(ctx context.Context, points []Point, extra float64, visit func(point int, residuals []float64)) error {
	var lambdas []float64
	for _, point := range points {
		lambdas = append(lambdas, extrapolate.Multiples{}.Nodes(point.Lambda, point.Order)...)
	}
	slices.Sort(lambdas)
	lambdas = slices.Compact(lambdas)
	shifted, solutions := make([]linalg.Shifted, len(lambdas)), kernel.NewMatrix(len(lambdas), len(p.target))
	for l, lambda := range lambdas {
		shifted[l] = p.t.Shifted(lambda)
		copy(solutions.Row(l), p.target)
		shifted[l].Solve(solutions.Row(l))
	}
	residuals := kernel.NewMatrix(len(lambdas), blockRows)
	weights, terms := make([][]float64, len(points)), make([][]int, len(points))
	for i, point := range points {
		weights[i] = extrapolate.Multiples{}.Weights(point.Order)
		for _, node := range (extrapolate.Multiples{}).Nodes(point.Lambda, point.Order) {
			l, _ := slices.BinarySearch(lambdas, node)
			terms[i] = append(terms[i], l)
		}
	}

	n, forms, sum := len(p.data.B), make([]float64, blockRows), make([]float64, blockRows)
	scratch := kernel.NewMatrix(len(p.target), blockRows)
	for first := 0; first < n && ctx.Err() == nil; first += blockRows {
		count := min(blockRows, n-first)
		rows, block := p.rowsInBasis(scratch, first, count), residuals.View(0, 0, len(lambdas), count)
		clear(residuals.Data)
		kernel.MulAdd(block, solutions, rows)
		for l, lambda := range lambdas {
			shifted[l].InverseForms(forms[:count], rows)
			for j, fit := range block.Row(l) {
				if p.dual { // I − H is λ·(K/n + λ)⁻¹, with nothing to cancel
					block.Row(l)[j] = lambda * fit / (lambda*forms[j] - extra)
				} else {
					block.Row(l)[j] = (p.data.B[first+j] - fit) / (1 - forms[j]/float64(n) - extra)
				}
			}
		}
		for i := range points {
			clear(sum)
			for k, l := range terms[i] {
				kernel.AddScaled(sum[:count], block.Row(l), weights[i][k])
			}
			visit(i, sum[:count])
		}
	}
	return ctx.Err()
}

// rowsInBasis returns some rows of Q, or of A·Q, as columns in scratch space.
func (p *Path) rowsInBasis(scratch kernel.Matrix, first, count int) kernel.Matrix {
	columns := scratch.View(0, 0, scratch.Rows, count)
	if p.dual {
		for k := range columns.Rows {
			copy(columns.Row(k), p.basis.Row(k)[first:])
		}
		return columns
	}
	row, plain := make([]float64, columns.Rows), kernel.NewMatrix(columns.Rows, count)
	for j := range count {
		p.data.A.CopyRow(row, first+j)
		for k, v := range row {
			plain.Row(k)[j] = v
		}
	}
	if p.basis.Rows == 0 {
		return plain
	}
	clear(scratch.Data)
	kernel.MulAdd(columns, p.basis, plain)
	return columns
}
