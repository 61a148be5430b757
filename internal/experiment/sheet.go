package experiment

import (
	"fmt"
	"math"
	"slices"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/report"
)

// sheet collects an experiment's claims, figures and notes. A measurement that
// could not be made is NaN, and fails its claim.
type sheet report.Experiment

func (s *sheet) add(relation string, predicted, tolerance, measured float64, holds bool, claim string, args []any) {
	s.Claims = append(s.Claims, report.Claim{
		Claim: fmt.Sprintf(claim, args...), Relation: relation,
		Predicted: predicted, Tolerance: tolerance, Measured: number.Float(measured), Holds: holds,
	})
}

func (s *sheet) near(measured, predicted, tolerance float64, claim string, args ...any) {
	s.add("≈", predicted, tolerance, measured, math.Abs(measured-predicted) <= tolerance, claim, args)
}

func (s *sheet) atMost(measured, bound float64, claim string, args ...any) {
	s.add("≤", bound, 0, measured, measured <= bound, claim, args)
}

func (s *sheet) atLeast(measured, bound float64, claim string, args ...any) {
	s.add("≥", bound, 0, measured, measured >= bound, claim, args)
}

func (s *sheet) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// show adds the plot that a report has in the named file.
func (s *sheet) show(r *aggregate.Report, file, caption string) *report.Plot {
	plots := report.Plots(r)
	i := slices.IndexFunc(plots, func(p report.Plot) bool { return p.File == file })
	if i < 0 {
		return &report.Plot{}
	}
	plots[i].File, plots[i].Caption = r.Spec.Name+"-"+file, caption
	s.Figures = append(s.Figures, plots[i])
	return &s.Figures[len(s.Figures)-1]
}

// The plots that every report has.
const (
	byKnob = "error-vs-knob.svg"
	byCost = "error-vs-cost.svg"
)
