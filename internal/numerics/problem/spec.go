package problem

import (
	"slices"

	"github.com/richardson/richardson/internal/invalid"
)

// Spec is the `problem` section of a spec.
type Spec struct {
	Kind   string   `json:"kind"`
	L2     *float64 `json:"l2,omitempty"`
	Weight *float64 `json:"weight,omitempty"`
}

// Kind is what is known of a problem before there is data.
type Kind struct {
	Name string
	// TwoClass problems need the labels ±1.
	TwoClass bool
	// Intercept is the default of data.intercept.
	Intercept bool

	norm  func(Spec) norm // for least squares plus weight·norm
	build func(Spec, *Data) Problem
}

var kinds = []Kind{
	{Name: "logistic", TwoClass: true, Intercept: true, build: newLogistic},
	{Name: "least-squares", build: newLeastSquares},
	{Name: "lasso", norm: func(Spec) norm { return l1Norm{} }},
}

// Lookup returns the kind with the given name.
func Lookup(name string) (Kind, error) {
	i := slices.IndexFunc(kinds, func(k Kind) bool { return k.Name == name })
	if i < 0 {
		names := make([]string, len(kinds))
		for i, k := range kinds {
			names[i] = k.Name
		}
		return Kind{}, invalid.Choice("problem.kind", name, names...)
	}
	return kinds[i], nil
}

// Validate checks the keys that are set.
func (s Spec) Validate() error {
	kind, err := Lookup(s.Kind)
	switch {
	case err != nil:
		return err
	case s.L2 != nil && *s.L2 < 0:
		return invalid.Key("problem.l2", "%g is negative; use 0 or more", *s.L2)
	case s.Weight != nil && kind.norm == nil:
		return invalid.Key("problem.weight", "%s has no weight; remove the key, or use problem.l2", s.Kind)
	case s.Weight != nil && *s.Weight <= 0:
		return invalid.Key("problem.weight", "%g is not positive; use more than 0, or leave it out for the default", *s.Weight)
	}
	return nil
}

// Complete fills in the defaults of a valid spec, to suit the data.
func (s *Spec) Complete(data *Data) error {
	kind, err := Lookup(s.Kind)
	if err != nil {
		return err
	}
	if s.L2 == nil {
		s.L2 = new(0.0)
	}
	if kind.norm != nil && s.Weight == nil {
		// x = 0 is optimal once the weight reaches the dual norm of the gradient there.
		s.Weight = new(kind.norm(*s).dual(data.correlation()) / 10)
		if *s.Weight == 0 {
			return invalid.Key("data.target", "no column is correlated with the target, so the solution is 0; choose another target")
		}
	}
	return nil
}

// Build returns the problem on the given data.
func (s Spec) Build(data *Data) (Problem, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := s.Complete(data); err != nil {
		return nil, err
	}
	kind, err := Lookup(s.Kind)
	if err != nil {
		return nil, err
	}
	if kind.norm != nil {
		return newPenalised(s, data, kind.norm(s)), nil
	}
	return kind.build(s, data), nil
}
