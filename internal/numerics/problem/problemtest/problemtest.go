// Package problemtest makes small random problems for tests.
package problemtest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/richardson/richardson/internal/numerics/linalg"
	"github.com/richardson/richardson/internal/numerics/problem"
)

// Shape describes random data.
type Shape struct {
	Name       string
	Rows, Cols int
	Sparse     bool
}

// Shapes reach each way of computing a gradient: by the Gram matrix, by dense
// rows and by sparse rows.
var Shapes = []Shape{{"tall", 90, 7, false}, {"wide", 9, 31, false}, {"sparse", 30, 120, true}}

// Data draws a matrix, and a noisy target that is ±1 with twoClass.
func (s Shape) Data(seed uint64, twoClass bool) *problem.Data {
	rng := rand.New(rand.NewPCG(seed, 7))
	dense, sparse := linalg.NewDense(s.Rows, s.Cols), &linalg.Sparse{Cols: s.Cols, Start: []int64{0}}
	b := make([]float64, s.Rows)
	for i := range b {
		row := dense.Row(i)
		for j := range row {
			if !s.Sparse || rng.IntN(s.Cols) < 8 {
				row[j] = rng.NormFloat64()
				sparse.Index, sparse.Value = append(sparse.Index, uint32(j)), append(sparse.Value, row[j])
			}
		}
		sparse.Start = append(sparse.Start, int64(len(sparse.Index)))
		if b[i] = row[0] - row[s.Cols-1]/2 + rng.NormFloat64(); twoClass {
			b[i] = math.Copysign(1, b[i])
		}
	}
	if s.Sparse {
		return problem.NewData(sparse, b)
	}
	return problem.NewData(dense, b)
}

// Build returns the problem on random data of this shape, with its defaults filled in.
func (s Shape) Build(t testing.TB, spec problem.Spec, seed uint64) problem.Problem {
	t.Helper()
	kind, err := problem.Lookup(spec.Kind)
	if err != nil {
		t.Fatal(err)
	}
	data := s.Data(seed, kind.TwoClass)
	if kind.Verbatim { // the matrix itself is the problem
		gram := data.A.Gram(slices.Repeat([]float64{1 / float64(s.Rows)}, s.Rows))
		for j := range gram.Rows {
			gram.Row(j)[j] += 0.01
		}
		data = problem.NewData(linalg.Dense{Matrix: gram}, linalg.TransposeTimes(data.A, data.B))
	}
	return On(t, spec, data)
}

// On returns the problem on the given data, with its defaults filled in.
func On(t testing.TB, spec problem.Spec, data *problem.Data) problem.Problem {
	t.Helper()
	_, columns := data.A.Dims()
	if err := spec.Complete(data, make([]string, columns), false); err != nil {
		t.Fatal(err)
	}
	p, err := spec.Build(data)
	if err != nil {
		t.Fatal(err)
	}
	return p
}
