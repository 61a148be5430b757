package problem

import (
	"math"

	"github.com/richardson/richardson/internal/number"
)

type objective interface {
	Dim() int
	Value(x []float64) float64
}

// newReference adds the rounding of the objective itself to a proven gap. Each
// residual is off by about ε·|bᵢ|, which matters when the fit is nearly exact.
func newReference(p objective, value, gap float64) Reference {
	size, atZero := math.Abs(value), math.Abs(p.Value(make([]float64, p.Dim())))
	rounding := 2*number.Epsilon*(size+math.Sqrt(size)*math.Sqrt(atZero)) + 1e-26*atZero
	return Reference{Objective: value, Gap: max(gap, 0) + rounding, Rounding: rounding}
}
