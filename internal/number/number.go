// Package number holds a float that may be unknown.
package number

import (
	"encoding/json"
	"math"
)

// Epsilon is the distance from 1 to the next float64.
const Epsilon = 0x1p-52

// Float is a float64 whose NaN and infinities are null in JSON.
type Float float64

// Unknown returns the Float that stands for no value.
func Unknown() Float { return Float(math.NaN()) }

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Known reports whether f is finite.
func (f Float) Known() bool { return Finite(float64(f)) }

// MarshalJSON implements json.Marshaler.
func (f Float) MarshalJSON() ([]byte, error) {
	if !f.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Float) UnmarshalJSON(text []byte) error {
	*f = Unknown()
	return json.Unmarshal(text, (*float64)(f))
}

// Floats converts a slice, and keeps nil as it is.
func Floats(values []float64) []Float {
	var out []Float
	for _, v := range values {
		out = append(out, Float(v))
	}
	return out
}
