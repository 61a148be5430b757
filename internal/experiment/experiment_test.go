package experiment

import (
	"math"
	"slices"
	"testing"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/report"
	"github.com/richardson/richardson/internal/sweep"
)

// Claims that held on curves with no convergence in them would show nothing.
func TestEveryExperimentRejectsFlatCurvesAndMissingOnes(t *testing.T) {
	for _, e := range All {
		var flat, missing []*aggregate.Report
		for _, variant := range e.Variants {
			document, err := e.Document(variant, 1)
			if err != nil {
				t.Fatal(err)
			}
			definition, _, err := document.Resolve(t.Context())
			if err != nil {
				t.Fatalf("%s: %v", e.SweepName(variant), err)
			}
			plan, err := sweep.NewPlan(definition)
			if err != nil {
				t.Fatal(err)
			}
			r := aggregate.Build(plan, nil)
			r.Reference.Floor = 0
			for _, c := range r.Curves {
				for i := range c.Points {
					c.Points[i].Error = number.Float(1)
				}
			}
			flat, missing = append(flat, r), append(missing, aggregate.Build(plan, nil))
		}
		if judged := e.Judge(flat); judged.Held() == len(judged.Claims) {
			t.Errorf("%s: all claims hold on flat curves", e.Name)
		}
		if claims := e.Judge(missing).Claims; slices.ContainsFunc(claims, func(c report.Claim) bool { return c.Holds }) {
			t.Errorf("%s: a claim holds with no results: %+v", e.Name, claims)
		}
	}
}

func TestRatiosInterpolateOnLogarithmicAxes(t *testing.T) {
	ratios := series{[]float64{1, 2, 4, 32}, []float64{1, 1, 1, 1}}.over(series{[]float64{1, 16}, []float64{1, 256}})
	if !slices.Equal(ratios.x, []float64{1, 2, 4}) || math.Abs(ratios.slope()+2) > 1e-12 || math.Abs(ratios.typical()-0.25) > 1e-12 {
		t.Errorf("got %+v", ratios)
	}
}
