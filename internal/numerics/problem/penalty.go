package problem

import "github.com/richardson/richardson/internal/numerics/kernel"

// Penalty is the φ that smooths a maximum of pieces u into the maximum of
// η·u − λφ(η) over the simplex. The gradient in u is the maximising η.
type Penalty interface {
	// addSign adds weight times the derivative of the smoothed |u| = max(u, −u).
	addSign(dst, u []float64, lambda, weight float64)
	// curvature bounds the second derivative of a smoothed maximum of ±uⱼ.
	curvature(lambda float64) float64
}

// Quadratic is φ(η) = ‖η‖²/2.
type Quadratic struct{}

func (Quadratic) addSign(dst, u []float64, lambda, weight float64) {
	kernel.AddClip(dst, u, 2/lambda, weight)
}

func (Quadratic) curvature(lambda float64) float64 { return 2 / lambda }

// Entropy is φ(η) = Σ η·log η.
type Entropy struct{}

func (Entropy) addSign(dst, u []float64, lambda, weight float64) {
	kernel.AddTanh(dst, u, 1/lambda, weight)
}

func (Entropy) curvature(lambda float64) float64 { return 1 / lambda }
