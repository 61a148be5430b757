package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/number"
)

const none = "-"

// summary is what the terminal and the page both say.
type summary struct {
	Title, Subject, Runs string
	// Orders has a row for each order, and only the columns that say something.
	Orders grid
	Facts  []fact
}

type fact struct{ Label, Text string }

func summarise(r *aggregate.Report) summary {
	e := r.Execution
	return summary{
		Title: clip(r.Spec.Name), Subject: subject(r), Orders: orders(r), Facts: facts(r),
		Runs: fmt.Sprintf("%s (%s solved, %s reused) in %s", count(e.Runs), count(e.Solved), count(e.Reused), duration(e.Seconds)),
	}
}

func subject(r *aggregate.Report) string {
	s := fmt.Sprintf("%s on %s, %s × %s, target %s", r.Spec.Method.Kind, r.Spec.Problem.Kind,
		english.Plural(r.Data.Rows, "row", ""), english.Plural(r.Data.Columns, "column", ""), clip(r.Data.Target))
	if r.Program != nil {
		s = fmt.Sprintf("%s, as %s → 0", clip(commandLine(r.Program.Argv)), r.Program.Knob.StepLabel())
	}
	if n := r.Spec.Replications; n != nil && *n > 1 {
		s += ", " + count(*n) + " replications"
	}
	return s
}

func orders(r *aggregate.Report) grid {
	rows := grid{{"order", "best error", "standard error", "at " + r.Knob.Symbol, "cost", "slope", "interval", "predicted"}}
	for _, curve := range r.Curves {
		bestError, spread, at, cost, slope, interval := none, none, none, none, none, none
		if p := curve.Best; p != nil {
			bestError, at = formatError(r, p.Error), r.Knob.Format(p.At)
			if !predicts(r) {
				cost = count(int(p.Cost))
			} else if p.StandardError != nil {
				spread = known("%.2g", *p.StandardError)
			}
		}
		if s := curve.Slope; s != nil {
			slope, interval = fmt.Sprintf("%.2f", s.Value), fmt.Sprintf("%.2f … %.2f", s.Low, s.High)
		}
		rows = append(rows, []string{strconv.Itoa(curve.Order), bestError, spread, at, cost, slope, interval, known("%.3g", curve.Predicted)})
	}
	return rows.withoutEmptyColumns()
}

func facts(r *aggregate.Report) (list []fact) {
	if r.Program != nil { // its outputs are the answer, and it has no reference
		return nil
	}
	list = append(list, fact{"Best", best(r)})
	if ref := r.Reference; ref.CertifiedGap.Known() {
		list = append(list, fact{"Reference", fmt.Sprintf("%.15g, certified to %.1e", ref.Objective, ref.CertifiedGap)})
	} else if ref.Objective.Known() {
		list = append(list, fact{"Reference", fmt.Sprintf("%.15g, not certified", ref.Objective)})
	}
	var slopes []string
	for _, curve := range r.Curves {
		if f := curve.Frontier; f != nil && f.Slope != nil {
			slopes = append(slopes, fmt.Sprintf("%.2f for order %d", f.Slope.Value, curve.Order))
		}
	}
	if slopes != nil {
		list = append(list, fact{"Frontier", "the least error against cost has a slope of " + strings.Join(slopes, ", ")})
	}
	return list
}

func best(r *aggregate.Report) string {
	b := r.Best
	if b == nil {
		return "none"
	}
	value := fmt.Sprintf("%.15g", b.Objective)
	if r.Reference.Floor == 0 { // the objective is itself an error
		value = r.ErrorName + " " + formatError(r, b.Objective)
	}
	text := fmt.Sprintf("%s, by order %d at %s = %s", value, b.Order, r.Knob.Symbol, r.Knob.Format(b.At))
	if b.CertifiedGap != nil {
		text += fmt.Sprintf(", within %.1e of the optimum by its own certificate", *b.CertifiedGap)
	}
	return text
}

// formatError shows no digits that the reference cannot vouch for.
func formatError(r *aggregate.Report, e number.Float) string {
	switch floor := r.Reference.Floor; {
	case predicts(r): // whose orders differ only in later digits
		return strings.TrimSuffix(known("%#.5g", e), ".")
	case floor > 0 && e <= floor:
		return fmt.Sprintf("< %.1e", floor)
	}
	return known("%.1e", e)
}

func known(format string, v number.Float) string {
	if !v.Known() {
		return none
	}
	return fmt.Sprintf(format, v)
}

func count(n int) string { return humanize.Comma(int64(n)) }

func (g grid) withoutEmptyColumns() grid {
	for j := len(g[0]) - 1; j > 0; j-- {
		if !slices.ContainsFunc(g[1:], func(row []string) bool { return row[j] != none }) {
			for i := range g {
				g[i] = slices.Delete(g[i], j, j+1)
			}
		}
	}
	return g
}
