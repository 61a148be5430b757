package tasks

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/richardson/richardson/internal/number"
)

// Printed is the numbers that one run of a user's program gave.
type Printed struct {
	// Names is nil for bare numbers.
	Names  []string
	Values []float64
	Digits []number.Digits
}

// Shape describes a stored Printed.
type Shape struct {
	Count int `json:"count"`
	// Set is the same for runs that have the same outputs, in any order.
	Set Key `json:"set"`
	// Names is a blob, which all runs with the same names share.
	Names string `json:"names,omitempty"`
}

// digitsBase packs a value's Digits into one float. A decimal place lies within half of it from 0.
const digitsBase = 1 << 26

// PackPrinted stores the names, and returns the rest for a result in the same scope.
func (b *Bus) PackPrinted(ctx context.Context, scope Key, p Printed) (*Shape, Vectors, error) {
	shape := &Shape{Count: len(p.Values), Set: NewKey(append(slices.Sorted(slices.Values(p.Names)), strconv.Itoa(len(p.Values)))...)}
	vectors := Vectors{X: p.Values, State: make([]float64, len(p.Digits))}
	for j, d := range p.Digits {
		vectors.State[j] = float64(d.Significant)*digitsBase + float64(d.Place) + digitsBase/2
	}
	if p.Names == nil {
		return shape, vectors, nil
	}
	names, err := json.Marshal(p.Names)
	if err == nil {
		shape.Names, err = b.PutBytes(ctx, vectorShelf(scope), names)
	}
	return shape, vectors, err
}

// PrintedReader returns a function that undoes PackPrinted, and fetches the names only when they change.
func (b *Bus) PrintedReader(scope Key) func(context.Context, Key, Shape) (Printed, error) {
	var blob string
	var names []string
	return func(ctx context.Context, key Key, shape Shape) (Printed, error) {
		vectors, err := b.Vectors(ctx, scope, key)
		if err == nil && shape.Names != blob {
			blob = shape.Names
			names, err = b.names(ctx, scope, blob)
		}
		if err != nil {
			return Printed{}, err
		}
		if len(vectors.X) != shape.Count || len(vectors.State) != shape.Count || names != nil && len(names) != shape.Count {
			return Printed{}, fmt.Errorf("result %s: %w", key, ErrMissing)
		}
		p := Printed{Names: names, Values: vectors.X, Digits: make([]number.Digits, shape.Count)}
		for j, packed := range vectors.State {
			p.Digits[j] = number.Digits{Significant: int(packed / digitsBase), Place: int(int64(packed)%digitsBase) - digitsBase/2}
		}
		return p, nil
	}
}

func (b *Bus) names(ctx context.Context, scope Key, blob string) (names []string, err error) {
	if blob == "" {
		return nil, nil
	}
	encoded, err := b.GetBytes(ctx, vectorShelf(scope), blob)
	if err == nil {
		err = json.Unmarshal(encoded, &names)
	}
	return names, err
}
