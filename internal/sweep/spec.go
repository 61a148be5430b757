// Package sweep reads a spec, fills in its defaults from the data, and plans its runs.
package sweep

import (
	"cmp"
	"slices"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
)

// MaxReplications limits `replications`.
const MaxReplications = 100_000

// Spec is what a user writes. A nil pointer is a key left out.
type Spec struct {
	Name         string       `json:"name"`
	Data         Data         `json:"data,omitzero"`
	Problem      problem.Spec `json:"problem,omitzero"`
	Method       method.Spec  `json:"method"`
	Grid         Grid         `json:"grid"`
	Tolerance    *float64     `json:"tolerance,omitempty"`
	Budget       Budget       `json:"budget,omitzero"`
	Orders       []int        `json:"orders"`
	Replications *int         `json:"replications"`
	Seed         *uint64      `json:"seed"`
	ShareWork    *bool        `json:"share_work"`
}

// validate checks all that can be checked without the data.
func (s *Spec) validate() error {
	if s.Method.Method == nil {
		return invalid.Key("method.kind", "missing; set it, or pass --method, to one of %s", invalid.List(method.Kinds()))
	}
	if err := s.Method.Validate(); err != nil {
		return err
	}
	var err error
	if command := s.command(); command != nil {
		err = s.validateCommand(command)
	} else {
		err = s.validateProblem()
	}
	if err != nil {
		return err
	}
	if r := s.Replications; r != nil && (*r < 1 || *r > MaxReplications) {
		return invalid.Key("replications", "%d is out of range; use 1 to %d", *r, MaxReplications)
	}
	knob := s.Method.Traits().Knob
	if err := cmp.Or(validateOrders(s.Orders, knob.MaxOrder), s.Grid.validate(knob), s.validateSearch()); err != nil || s.command() != nil {
		return err
	}
	return s.Data.validate()
}

func (s *Spec) validateProblem() error {
	traits := s.Method.Traits()
	if s.Problem.Kind != "" {
		if _, err := problem.Lookup(s.Problem.Kind); err != nil {
			return err
		}
		if !slices.Contains(traits.Problems, s.Problem.Kind) {
			return invalid.Key("problem.kind", "%s does not solve %s; use one of %s", s.Method.Kind, s.Problem.Kind, invalid.List(traits.Problems))
		}
		if err := s.Problem.Validate(); err != nil {
			return err
		}
	}
	if s.Problem.Radius != nil && !traits.Constrained {
		return invalid.Key("problem.radius", "%s cannot keep to a radius; remove the key, or use frank-wolfe", s.Method.Kind)
	}
	return nil
}

func validateOrders(orders []int, highest int) error {
	if orders != nil && len(orders) == 0 {
		return invalid.Key("orders", "the list is empty; name an order, or leave the key out")
	}
	for _, order := range orders {
		if order < 0 {
			return invalid.Key("orders", "order %d is negative; 0 is the plain method", order)
		}
		if order > highest {
			return invalid.Key("orders", "order %d is too high for floating point: rounding would swamp the result; use at most %d", order, highest)
		}
	}
	return nil
}
