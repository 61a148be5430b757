package method

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/problem"
)

// rowWalker takes steps that cost a row's non-zeros and no more. It keeps x as
// scale·w, and the sum of the iterates as total·w − u.
type rowWalker struct {
	problem.Terms
	data *problem.Data
	w, u []float64
	// every indexes a dense row that is too short for the vector kernels to pay.
	every []uint32
}

func newRowWalker(p problem.RowSum) rowWalker {
	const short = 32
	r := rowWalker{Terms: p.Terms(), data: p.Data(), w: make([]float64, p.Dim()), u: make([]float64, p.Dim())}
	for j := 0; j < p.Dim() && p.Dim() < short; j++ {
		r.every = append(r.every, uint32(j))
	}
	return r
}

// walk takes count steps from x, and adds each iterate to sum.
func (r rowWalker) walk(rng *rand.Rand, x, sum []float64, gamma float64, count int64) {
	w, u := r.w, r.u
	scale, total := 1.0, 0.0
	settle := func() {
		kernel.AddScaled(sum, w, total)
		kernel.AddScaled(sum, u, -1)
		floats.Scale(scale, w)
		clear(u)
		scale, total = 1, 0
	}
	copy(w, x)
	for range count {
		i := rng.IntN(len(r.data.B))
		index, row := r.data.A.Entries(i)
		margin := 0.0
		if index == nil && len(row) > 0 {
			if index = r.every; index == nil {
				margin = kernel.Dot(row, w)
			}
		}
		for k, j := range index {
			margin += row[k] * w[j]
		}
		slope := r.Slope(i, scale*margin)
		if scale *= 1 - gamma*r.L2; math.Abs(scale) < 1e-2 { // or w would outgrow x, and cost digits
			settle()
		}
		change := -gamma * slope / scale
		if index == nil {
			kernel.AddScaled(w[:len(row)], row, change)
			kernel.AddScaled(u[:len(row)], row, total*change)
		}
		for k, j := range index {
			w[j], u[j] = w[j]+change*row[k], u[j]+total*change*row[k]
		}
		total += scale
	}
	settle()
	copy(x, w)
}
