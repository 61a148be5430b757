package kernel

import "math"

// portable is the plain Go twin of the vector kernels.
type portable struct{}

func (portable) name() string { return "portable" }

func (p portable) mulAdd(c Matrix, a strided, b Matrix) {
	for i := range c.Rows {
		for k := range b.Rows {
			p.addScaled(c.Row(i), b.Row(k), a.data[i*a.row+k*a.col])
		}
	}
}

func (portable) dots(dst []float64, a Matrix, x []float64) {
	for i := range dst {
		sum := 0.0
		for j, v := range a.Row(i) {
			sum += v * x[j]
		}
		dst[i] = sum
	}
}

func (portable) addScaled(dst, src []float64, weight float64) {
	for i, v := range src {
		dst[i] += weight * v
	}
}

func (portable) addClip(dst, src []float64, slope, weight float64) {
	for i, v := range src {
		dst[i] += weight * max(-1, min(1, slope*v))
	}
}

func (portable) addTanh(dst, src []float64, slope, weight float64) {
	for i, v := range src {
		dst[i] += weight * math.Tanh(slope*v)
	}
}

func (portable) accelerate(x, y, grad []float64, step, momentum float64) float64 {
	uphill := 0.0
	for i, g := range grad {
		next := y[i] - step*g
		move := next - x[i]
		x[i], y[i] = next, next+momentum*move
		uphill += g * move
	}
	return uphill
}
