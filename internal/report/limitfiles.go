package report

import (
	"encoding/csv"
	"fmt"
	"html/template"
	"io"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/outputs"
)

const (
	limitsFile  = "limits.csv"
	tableauFile = "tableau.csv"
)

type namedWriter struct {
	name  string
	write func(io.Writer) error
}

// limitFiles names every file that the outputs may be given.
func limitFiles() []string {
	names := []string{limitsFile, tableauFile}
	for n := 1; n <= outputs.Detailed; n++ {
		names = append(names, fmt.Sprintf(valuePlotFile, n), fmt.Sprintf(distancePlotFile, n))
	}
	return names
}

func (l limits) limitsCSV(w io.Writer) error {
	rows := [][]string{{"output", "estimate", "error", "order", "convergence", "gci", "standard_error", "finest", "terms", "amplification", "doubts"}}
	for _, o := range l.Outputs {
		rows = append(rows, []string{
			inert(o.Name), exact(o.Estimate), exact(o.Error), exact(o.Order), string(o.Convergence), exact(o.GCI),
			exact(o.StandardError), exact(o.Finest), strconv.Itoa(o.Terms), exact(o.Amplification), strings.Join(o.Doubts, " "),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (l limits) tableauCSV(w io.Writer) error {
	rows := [][]string{{"output", "at", "terms", "value", "spoiled"}}
	for _, o := range l.Outputs {
		for _, level := range o.Tableau {
			for m, v := range level.Values {
				rows = append(rows, []string{inert(o.Name), exact(number.Float(level.At)), strconv.Itoa(m), exact(v), strconv.FormatBool(level.Spoiled)})
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// limitsSection is what limits.html shows.
type limitsSection struct {
	Summary  grid
	Others   string
	Warnings []string
	Details  []limitDetail
}

type limitDetail struct {
	Name, Finding string
	Figures       []figure
	Tableau       grid
}

// section returns the outputs' part of a page, and the CSV files and plots that go beside it.
func (l limits) section(warnings []string) (template.HTML, []namedWriter, error) {
	const most = 200
	s := limitsSection{Warnings: warnings}
	s.Summary, s.Others = l.summary(most)
	files := []namedWriter{{limitsFile, l.limitsCSV}, {tableauFile, l.tableauCSV}}
	for i, o := range l.Outputs[:min(len(l.Outputs), outputs.Detailed)] {
		figures, err := l.figures(i)
		if err != nil {
			return "", nil, err
		}
		for _, f := range figures {
			files = append(files, namedWriter{f.File, func(w io.Writer) error { _, err := w.Write(f.SVG); return err }})
		}
		s.Details = append(s.Details, limitDetail{o.Name, limitFinding(o), figures, l.tableau(o, 0, tableauWidth(o))})
	}
	var html strings.Builder
	err := render(&html, "limits.html", s)
	return template.HTML(html.String()), files, err // the template has escaped it
}

// limitFinding says whether extrapolating paid.
func limitFinding(o outputs.Output) string {
	if !o.Estimate.Known() {
		return "There is no estimate."
	}
	estimate, bound := plusMinus(o.Estimate, o.Error)
	finding := fmt.Sprintf("The limit is %s ± %s. ", estimate, bound)
	switch moved := max(o.Estimate-o.Finest, o.Finest-o.Estimate); {
	case o.Terms == 0:
		return finding + "Extrapolating did not pay: this is a plain value."
	case moved > 2*o.Error:
		return finding + fmt.Sprintf("Extrapolating paid: the finest plain value is %.1e from it.", moved)
	}
	return finding + "The bound is too wide to show that this beats the finest plain value."
}
