package report

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/number"
)

func curvesCSV(w io.Writer, r *aggregate.Report) error {
	rows := [][]string{{"order", "at", "objective", "error", "cost", "standard_error", "status"}}
	for _, curve := range r.Curves {
		for _, p := range curve.Points {
			standardError := ""
			if p.StandardError != nil {
				standardError = exact(*p.StandardError)
			}
			rows = append(rows, []string{
				strconv.Itoa(curve.Order), exact(number.Float(p.At)), exact(p.Objective), exact(p.Error), exact(p.Cost), standardError, string(p.Status),
			})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

type term struct {
	Name  string
	Value number.Float
}

// solution lists the best point's coefficients in the file's units, then the intercept.
func solution(r *aggregate.Report) []term {
	if r.Best == nil || r.Best.X == nil {
		return nil
	}
	var terms []term
	for j, value := range r.Best.Coefficients {
		terms = append(terms, term{r.Data.Features[j], value})
	}
	return append(terms, term{"intercept", r.Best.Intercept})
}

func solutionCSV(w io.Writer, r *aggregate.Report) error {
	rows := [][]string{{"feature", "coefficient"}}
	for _, t := range solution(r) {
		rows = append(rows, []string{inert(t.Name), exact(t.Value)})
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
