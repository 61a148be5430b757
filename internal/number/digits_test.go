package number

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestRoundingFollowsTheFormat(t *testing.T) {
	// The rounding is that of each list's first number.
	for list, want := range map[string]float64{
		"0.9048 0.886":     5e-5,
		"0.886 0.9048":     5e-5,
		"0.0012 123.4567":  5e-5,
		"123.457 0.123457": 5e-4,
		"1.50e-07":         5e-10,
		"1000":             0.5,
		"0.001":            5e-4,
		"0.0000":           5e-5,
		"0.00E-10":         5e-13,
		"0 1.25":           5e-3,
		"1.5 NaN":          0.05,
	} {
		var digits Digits
		var values []float64
		for text := range strings.FieldsSeq(list) {
			v, _ := strconv.ParseFloat(text, 64)
			digits, values = digits.Join(DigitsOf(text, v)), append(values, v)
		}
		if got := digits.Rounding(values[0]); math.Abs(got/want-1) > 1e-12 {
			t.Errorf("%s: %g, want %g", list, got, want)
		}
	}
}
