package method

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/richardson/richardson/internal/invalid"
)

var table = []struct {
	kind string
	new  func() Method
}{
	{"averaged-gd", func() Method { return &AveragedGD{} }},
	{"accelerated-gd", func() Method { return &AcceleratedGD{} }},
	{"frank-wolfe", func() Method { return &FrankWolfe{} }},
	{"smoothing", func() Method { return &Smoothing{} }},
	{"ridge", func() Method { return &Ridge{} }},
	{"sgd", func() Method { return &SGD{} }},
	{"langevin", func() Method { return &Langevin{} }},
	{"sinkhorn", func() Method { return &Sinkhorn{} }},
	{"command", func() Method { return &Command{} }},
}

// Kinds lists the methods' names.
func Kinds() []string {
	kinds := make([]string, len(table))
	for i, entry := range table {
		kinds[i] = entry.kind
	}
	return kinds
}

// Spec is the `method` section of a spec: a kind, and that kind's keys beside it.
type Spec struct {
	Kind string
	Method
}

// New returns a method of the given kind with no key set.
func New(kind string) (Spec, error) {
	for _, entry := range table {
		if entry.kind == kind {
			return Spec{Kind: kind, Method: entry.new()}, nil
		}
	}
	return Spec{}, invalid.Choice("method.kind", kind, Kinds()...)
}

type kindOnly struct {
	Kind string `json:"kind"`
}

// MarshalJSON implements json.Marshaler.
func (s Spec) MarshalJSON() ([]byte, error) {
	head, err := json.Marshal(kindOnly{s.Kind})
	if err != nil {
		return nil, err
	}
	keys, err := json.Marshal(s.Method)
	if err != nil || len(keys) <= len("{}") || s.Method == nil {
		return head, err
	}
	return bytes.Join([][]byte{head[:len(head)-1], keys[1:]}, []byte(",")), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (s *Spec) UnmarshalJSON(text []byte) (err error) {
	var head kindOnly
	if err := json.Unmarshal(text, &head); err != nil {
		return fmt.Errorf("method: %w", err)
	}
	if *s, err = New(head.Kind); err != nil {
		return err
	}
	return json.Unmarshal(text, s.Method)
}
