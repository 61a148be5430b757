// Package outputs turns values at several settings of a knob into the outputs
// of a report, whether they come from a table or from a program's runs.
package outputs

import (
	"context"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/limit"
)

// Detailed is how many outputs, from the first, always have their tableau.
const Detailed = 8

// Data is a row for each run, and a series for each output.
type Data struct {
	Knob Knob
	// At has each row's value of the knob.
	At []float64
	// Paired says that the k-th rows of all the knob's values share a seed.
	Paired bool
	Names  []string
	Series []limit.Series
	// AllTableaus asks for every output's tableau.
	AllTableaus bool
}

// Output is an element of a report's outputs. docs/extrapolate.md describes its fields.
type Output struct {
	Name          string            `json:"name"`
	Estimate      number.Float      `json:"estimate"`
	Error         number.Float      `json:"error"`
	Order         number.Float      `json:"order"`
	Convergence   limit.Convergence `json:"convergence"`
	GCI           number.Float      `json:"gci"`
	StandardError number.Float      `json:"standard_error"`
	Finest        number.Float      `json:"finest"`
	Terms         int               `json:"terms"`
	Amplification number.Float      `json:"amplification"`
	Doubts        []string          `json:"doubts,omitempty"`
	Tableau       []Level           `json:"tableau,omitempty"`
}

// Level is a row of a tableau.
type Level struct {
	At float64 `json:"at"`
	// Values[m] has m error terms removed.
	Values  []number.Float `json:"values"`
	Order   number.Float   `json:"order"`
	Spoiled bool           `json:"spoiled,omitempty"`
}

// Estimate returns the outputs, and one warning for each kind of doubt about them.
// It fails only when ctx ends.
func Estimate(ctx context.Context, d Data) ([]Output, []string, error) {
	steps := make([]float64, len(d.At))
	for i, at := range d.At {
		steps[i] = d.Knob.Step(at)
	}
	estimator := limit.New(limit.Design{Steps: steps, Powers: d.Knob.Powers, Paired: d.Paired})
	all := make([]Output, len(d.Series))
	for j, series := range d.Series {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		r := estimator.Estimate(series)
		all[j] = Output{
			Name: d.Names[j], Estimate: number.Float(r.Estimate), Error: number.Float(r.Error), Order: number.Float(r.Order),
			Convergence: r.Convergence, GCI: number.Float(r.GCI), StandardError: number.Float(r.StandardError),
			Finest: number.Float(r.Finest), Terms: r.Terms, Amplification: number.Float(r.Amplification), Doubts: doubtsOf(r),
		}
		if j < Detailed || d.AllTableaus {
			all[j].Tableau = levels(estimator.Tableau(series), d.At)
		}
	}
	return all, warnings(all), nil
}

func levels(rows []limit.Row, at []float64) []Level {
	tableau := make([]Level, len(rows))
	for i, row := range rows {
		tableau[i] = Level{At: at[row.Index], Values: number.Floats(row.Entries), Order: number.Float(row.Order), Spoiled: row.Spoiled}
	}
	return tableau
}
