package report

import (
	"fmt"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/number"
)

const none = "-"

// summary is what the terminal and the page both say.
type summary struct {
	Title, Subject, Reference, Best, Execution string
	Header                                     []string
	Rows                                       [][]string
}

func summarise(r *aggregate.Report) summary {
	e := r.Execution
	s := summary{
		Title: r.Spec.Name,
		Subject: fmt.Sprintf("%s on %s, %s rows × %s columns, target %s",
			r.Spec.Method.Kind, r.Spec.Problem.Kind, count(r.Data.Rows), count(r.Data.Columns), r.Data.Target),
		Reference: "none",
		Best:      "none",
		Execution: fmt.Sprintf("%s (%s solved, %s reused) in %.2f s", count(e.Runs), count(e.Solved), count(e.Reused), e.Seconds),
		Header:    []string{"order", "best error", "at " + r.Knob.Symbol, "cost", "slope", "interval", "predicted"},
	}
	if ref := r.Reference; ref.CertifiedGap.Known() {
		s.Reference = fmt.Sprintf("%.15g, certified to %.1e", ref.Objective, ref.CertifiedGap)
	} else if ref.Objective.Known() {
		s.Reference = fmt.Sprintf("%.15g, not certified", ref.Objective)
	}
	if b := r.Best; b != nil {
		s.Best = fmt.Sprintf("%.15g, by order %d at %s = %s", b.Objective, b.Order, r.Knob.Symbol, r.Knob.Format(b.At))
		if b.CertifiedGap != nil {
			s.Best += fmt.Sprintf(", within %.1e of the optimum by its own certificate", *b.CertifiedGap)
		}
	}
	for _, curve := range r.Curves {
		s.Rows = append(s.Rows, summaryRow(r, curve))
	}
	return s
}

func summaryRow(r *aggregate.Report, curve aggregate.Curve) []string {
	bestError, at, cost, slope, interval, predicted := none, none, none, none, none, none
	if p := curve.Best; p != nil {
		bestError, at, cost = formatError(p.Error, r.Reference.Floor), r.Knob.Format(p.At), count(int(p.Cost))
	}
	if s := curve.Slope; s != nil {
		slope, interval = fmt.Sprintf("%.2f", s.Value), fmt.Sprintf("%.2f … %.2f", s.Low, s.High)
	}
	if curve.Predicted.Known() {
		predicted = fmt.Sprintf("%.3g", curve.Predicted)
	}
	return []string{strconv.Itoa(curve.Order), bestError, at, cost, slope, interval, predicted}
}

// formatError shows no digits that the reference cannot vouch for.
func formatError(e, floor number.Float) string {
	switch {
	case !e.Known():
		return none
	case floor == 0: // no reference, so no digits are lost to one
		return fmt.Sprintf("%.5g", e)
	case e <= floor:
		return fmt.Sprintf("< %.1e", floor)
	}
	return fmt.Sprintf("%.1e", e)
}

func count(n int) string { return humanize.Comma(int64(n)) }
