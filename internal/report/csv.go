package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/number"
)

func curvesCSV(w io.Writer, r *aggregate.Report) error {
	rows := [][]string{{"order", "at", "objective", "error", "cost", "standard_error", "status"}}
	for _, measure := range r.Measures {
		rows[0] = append(rows[0], measure.Name)
	}
	for _, curve := range r.Curves {
		for _, p := range curve.Points {
			row := []string{strconv.Itoa(curve.Order), exact(number.Float(p.At)), exact(p.Objective), exact(p.Error), exact(p.Cost), "", string(p.Status)}
			if p.StandardError != nil {
				row[5] = exact(*p.StandardError)
			}
			for _, measure := range r.Measures {
				if row = append(row, ""); p.Measures != nil {
					row[len(row)-1] = exact(p.Measures[measure.Name])
				}
			}
			rows = append(rows, row)
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

type term struct {
	Name   string
	Values []number.Float
}

// solution lists the best point's coefficients in the file's units, then the
// intercept. An answer that is not a linear model has a number for each row instead.
func solution(r *aggregate.Report) (header []string, terms []term) {
	header = []string{"feature", "coefficient"}
	best := r.Best
	switch {
	case best == nil || best.X == nil:
		return header, nil
	case best.Coefficients == nil:
		for i, value := range best.X {
			terms = append(terms, term{strconv.Itoa(i + 1), []number.Float{value}})
		}
		return []string{"row", "value"}, terms
	}
	for j, value := range best.Coefficients {
		terms = append(terms, term{r.Data.Features[j], []number.Float{value}})
	}
	terms = append(terms, term{"intercept", []number.Float{best.Intercept}})
	if best.Deviations != nil {
		header = append(header, "standard_deviation")
		for j, deviation := range append(slices.Clone(best.Deviations), number.Unknown()) {
			terms[j].Values = append(terms[j].Values, deviation)
		}
	}
	return header, terms
}

func solutionCSV(w io.Writer, r *aggregate.Report) error {
	header, terms := solution(r)
	rows := [][]string{header}
	for _, t := range terms {
		row := []string{inert(t.Name)}
		for _, value := range t.Values {
			row = append(row, exact(value))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// inert keeps a spreadsheet from reading a name as a formula.
func inert(name string) string {
	if strings.IndexAny(name, "=+-@\t\r") == 0 {
		return "'" + name
	}
	return name
}

// exact writes a number that reads back the same, a whole one without an
// exponent, and an unknown one as nothing.
func exact(v number.Float) string {
	if !v.Known() {
		return ""
	}
	text, _ := v.MarshalJSON() // a finite number always encodes
	return string(text)
}
