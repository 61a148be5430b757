package extrapolate

import (
	"math"
	"math/big"
	"strconv"

	"github.com/richardson/richardson/internal/number"
)

// Power returns the exponent of error term m, counted from 0. One given power, p,
// stands for p, 2p, 3p, …, and none for 1, 2, 3, …; more are continued by their last difference.
func Power(given []float64, m int) float64 {
	switch last := len(given) - 1; {
	case m <= last:
		return given[m]
	case last < 0:
		return float64(m + 1)
	case last == 0:
		return float64(m+1) * given[0]
	default:
		return given[last] + float64(m-last)*(given[last]-given[last-1])
	}
}

// Powered is the scheme for error terms with any exponents. Its nodes are h, 2h, 3h, …;
// or with Doubling h, 2h, 4h, …; or for a Count n, n/2, n/4, ….
type Powered struct {
	Doubling, Count bool
	// Powers are read as Power does.
	Powers []float64
}

// ratio returns node i's step over the first's.
func (s Powered) ratio(i int) float64 {
	if s.Doubling || s.Count {
		return math.Ldexp(1, i)
	}
	return float64(i + 1)
}

// Nodes implements Scheme.
func (s Powered) Nodes(at float64, order int) []float64 {
	if s.Count {
		return Halvings{}.Nodes(at, order)
	}
	nodes := make([]float64, order+1)
	for i := range nodes {
		nodes[i] = s.ratio(i) * at
		if fraction, _ := math.Frexp(s.ratio(i)); fraction != 0.5 {
			nodes[i] = tidy(nodes[i])
		}
	}
	return nodes
}

// tidy takes 3 × 0.1 for 0.3, which is what a person would have passed.
func tidy(v float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64)
	if math.Abs(short-v) <= 2*number.Epsilon*v {
		return short
	}
	return v
}

// precision, in bits, leaves the weights correctly rounded although their equations are ill-conditioned.
const precision = 512

func wide(v float64) *big.Float { return big.NewFloat(v).SetPrec(precision) }

// Weights implements Scheme, by Brezinski's E-algorithm. A row holds a combination's
// error terms, then its weights; each pass mixes neighbours so that one term cancels.
func (s Powered) Weights(order int) []float64 {
	rows := make([][]*big.Float, order+1)
	for i := range rows {
		for m := range order {
			rows[i] = append(rows[i], raise(s.ratio(i), Power(s.Powers, m)))
		}
		for range rows {
			rows[i] = append(rows[i], wide(0))
		}
		rows[i][order+i] = wide(1)
	}
	for m := range order {
		for i := range order - m {
			fine, coarse := rows[i], rows[i+1]
			gain := wide(0).Sub(coarse[m], fine[m])
			if gain.Sign() != 0 { // else two powers are one, to rounding
				gain.Quo(fine[m], gain)
			}
			for j, v := range fine {
				change := wide(0).Sub(v, coarse[j])
				v.Add(v, change.Mul(change, gain))
			}
		}
	}
	weights := make([]float64, order+1)
	for i := range weights {
		weights[i], _ = rows[0][order+i].Float64()
	}
	return weights
}

func raise(base, power float64) *big.Float {
	whole, fraction := math.Modf(power)
	result := wide(math.Pow(base, fraction))
	for range int(whole) {
		result.Mul(result, wide(base))
	}
	return result
}
