package report

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/richardson/richardson/internal/number"
)

func TestRoundedIntervalHoldsTheExactOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		v := r.NormFloat64() * math.Pow10(r.IntN(40)-20)
		e := math.Abs(v) * math.Pow(10, 3-15*r.Float64())
		estimate, bound := plusMinus(number.Float(v), number.Float(e))
		shownV, _ := strconv.ParseFloat(estimate, 64)
		shownE, _ := strconv.ParseFloat(bound, 64)
		if shownE*(1+1e-9) < e+math.Abs(shownV-v) || shownE > 1.2*e || len(estimate) > 24 {
			t.Fatalf("%g ± %g is shown as %s ± %s", v, e, estimate, bound)
		}
	}
}
