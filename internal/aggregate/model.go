// Package aggregate turns a sweep's results into its report: curves, slopes,
// the best point and the verdict.
package aggregate

import (
	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/rate"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// Schema is the version of report.json.
const Schema = 1

// Report is report.json, which docs/report.md describes field by field.
type Report struct {
	Schema     int             `json:"schema"`
	ID         string          `json:"id"`
	State      tasks.State     `json:"state"`
	Spec       sweep.Spec      `json:"spec"`
	Data       dataset.Summary `json:"data"`
	Knob       Knob            `json:"knob"`
	Reference  Reference       `json:"reference"`
	Curves     []Curve         `json:"curves"`
	Best       *Best           `json:"best"`
	Verdict    Verdict         `json:"verdict"`
	Finding    string          `json:"finding"`
	Comparison *Comparison     `json:"comparison"`
	Warnings   []string        `json:"warnings"`
	Execution  Execution       `json:"execution"`
}

// Knob names what `at` is.
type Knob struct {
	Name   string `json:"name"`
	Symbol string `json:"symbol"`
	Count  bool   `json:"count"`
}

// Reference is the optimum; with replications, their mean.
type Reference struct {
	Objective    number.Float `json:"objective"`
	CertifiedGap number.Float `json:"certified_gap"`
	// Floor is the error under which points cannot be told from the optimum.
	Floor number.Float `json:"floor"`

	rounding   float64
	unattained bool
}

// Curve is one order.
type Curve struct {
	Order     int          `json:"order"`
	Weights   []float64    `json:"weights"`
	Slope     *Slope       `json:"slope"`
	Predicted number.Float `json:"predicted_slope"`
	Best      *Point       `json:"best"`
	Points    []Point      `json:"points"`
}

// Slope is the observed rate, beside the predicted one.
type Slope struct {
	rate.Slope
	Predicted number.Float `json:"predicted"`
}

// Point is one combination; with replications, their mean.
type Point struct {
	At        float64      `json:"at"`
	Objective number.Float `json:"objective"`
	Error     number.Float `json:"error"`
	Cost      number.Float `json:"cost"`
	// Status is the worst among the point's runs.
	Status tasks.Status `json:"status"`
	// StandardError and ObjectiveStandardError are set with replications.
	StandardError          *number.Float `json:"standard_error,omitempty"`
	ObjectiveStandardError *number.Float `json:"objective_standard_error,omitempty"`
}

// Best is the sound point with the least objective.
type Best struct {
	Order     int          `json:"order"`
	At        float64      `json:"at"`
	Objective number.Float `json:"objective"`
	// X is in the solver's units; Coefficients and Intercept are in the file's.
	X            []number.Float `json:"x"`
	Coefficients []number.Float `json:"coefficients"`
	Intercept    number.Float   `json:"intercept"`
}

// Verdict says whether extrapolating paid.
type Verdict string

// The verdicts.
const (
	Helps     Verdict = "helps"
	NoGain    Verdict = "no-gain"
	Hurts     Verdict = "hurts"
	Undecided Verdict = "undecided"
)

// Comparison holds the two points behind the verdict.
type Comparison struct {
	Plain        Contender `json:"plain"`
	Extrapolated Contender `json:"extrapolated"`
	// Projected is the plain error continued to the extrapolated point's cost,
	// where that cost is the greater.
	Projected number.Float `json:"projected_plain_error"`
}

// Contender is a point and its order.
type Contender struct {
	Order int `json:"order"`
	Point
}
