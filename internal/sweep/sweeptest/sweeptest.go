// Package sweeptest makes plans for tests.
package sweeptest

import (
	"testing"

	"github.com/richardson/richardson/internal/sweep"
)

// Plan returns the plan of the spec that the assignments make, the later ones overriding the earlier.
func Plan(t testing.TB, base []string, sets ...string) *sweep.Plan {
	t.Helper()
	document := &sweep.Document{}
	for _, set := range append(base[:len(base):len(base)], sets...) {
		if err := document.Set(set); err != nil {
			t.Fatal(err)
		}
	}
	definition, _, err := document.Resolve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	plan, err := sweep.NewPlan(definition)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}
