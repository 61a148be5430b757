package problem

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/linalg"
)

// Data is a matrix A with n rows and a target b. What is derived from them is
// computed once, on first use, and shared by all goroutines.
type Data struct {
	A linalg.Matrix
	B []float64

	sigma2      func() float64       // the largest eigenvalue of AᵀA/n
	gram        func() kernel.Matrix // AᵀA/n
	correlation func() []float64     // Aᵀb/n
}

// NewData wraps a and b, which must not change afterwards.
func NewData(a linalg.Matrix, b []float64) *Data {
	d := &Data{A: a, B: b}
	d.sigma2 = sync.OnceValue(func() float64 { return linalg.SquaredNorm(a) / d.n() })
	d.gram = sync.OnceValue(func() kernel.Matrix { return a.Gram(d.uniform()) })
	d.correlation = sync.OnceValue(func() []float64 {
		c := linalg.TransposeTimes(a, b)
		floats.Scale(1/d.n(), c)
		return c
	})
	return d
}

func (d *Data) n() float64 { return float64(len(d.B)) }

func (d *Data) columns() int {
	_, cols := d.A.Dims()
	return cols
}

// uniform returns the weight 1/n for each row.
func (d *Data) uniform() []float64 { return slices.Repeat([]float64{1 / d.n()}, len(d.B)) }

// gramPays reports whether a product with AᵀA beats a pass over A. It depends
// on the shape alone, because the two round differently.
func (d *Data) gramPays() bool {
	const maxColumns = 4096
	cols := float64(d.columns())
	return cols <= maxColumns && cols*cols <= 2*d.A.Work()
}

// Bytes estimates the memory that the data and its Gram matrix take.
func (d *Data) Bytes() int64 {
	size := d.A.Bytes() + 8*int64(len(d.B))
	if cols := int64(d.columns()); d.gramPays() {
		size += 8 * cols * cols
	}
	return size
}
