package extrapolate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestWeightsSolveTheirDefiningEquations(t *testing.T) {
	for name, c := range map[string]struct {
		scheme Scheme
		at     float64
		power  float64 // of the knob, in the bias
	}{"multiples": {Multiples{}, 0.3, 1}, "halvings": {Halvings{}, 3 << MaxOrder, -1}} {
		for order := range MaxOrder + 1 {
			nodes, weights := c.scheme.Nodes(c.at, order), c.scheme.Weights(order)
			for p := range order + 1 {
				sum, size, want := 0.0, 0.0, 0.0
				for i, w := range weights {
					term := w * math.Pow(nodes[i]/c.at, c.power*float64(p))
					sum, size = sum+term, size+math.Abs(term)
				}
				if p == 0 {
					want = 1
				}
				if math.Abs(sum-want) > 1e-14*size {
					t.Errorf("%s, order %d: Σ α·t^%d = %g, want %g", name, order, p, sum, want)
				}
			}
		}
	}
}

func TestKnownWeights(t *testing.T) {
	if got := (Multiples{}).Weights(3); !slices.Equal(got, []float64{4, -6, 4, -1}) || Amplification(got) != 15 {
		t.Errorf("binomial weights: %v", got)
	}
	if got := (Halvings{}).Weights(2); !floats.EqualApprox(got, []float64{8.0 / 3, -2, 1.0 / 3}, 1e-15) {
		t.Errorf("halving weights: %v", got)
	}
}

func TestACountMustHalveExactly(t *testing.T) {
	if got := (Halvings{}).Nodes(12, 2); !slices.Equal(got, []float64{12, 6, 3}) {
		t.Errorf("nodes of 12: %v", got)
	}
	if got := (Halvings{}).Nodes(12, 3); got != nil {
		t.Errorf("8 does not divide 12, yet the nodes are %v", got)
	}
}

func TestCombineRemovesAPolynomialBias(t *testing.T) {
	var vectors [][]float64
	for _, h := range (Multiples{}).Nodes(0.1, 3) {
		vectors = append(vectors, []float64{7 + 2*h - 5*h*h + h*h*h, 1e9})
	}
	got := Combine(Multiples{}.Weights(3), vectors)
	if math.Abs(got[0]-7) > 1e-13 || got[1] != 1e9 {
		t.Errorf("got %v, want [7 1e9]", got)
	}
}
