package report

import (
	"encoding/csv"
	"fmt"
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

// files returns the CSV files and the plots that go beside a page of outputs.
func (l limits) files(formats []string) []file {
	files := []file{{limitsFile, l.limitsCSV}, {tableauFile, l.tableauCSV}}
	for i := range l.detailed() {
		files = append(files, plotFiles(l.plots(i), formats)...)
	}
	return files
}

func (l limits) detailed() []outputs.Output { return l.Outputs[:min(len(l.Outputs), outputs.Detailed)] }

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

// overview is the table of outputs on a page.
type overview struct {
	Table  grid
	Others string
}

func (l limits) Overview() (o overview) {
	const most = 200
	o.Table, o.Others = l.summary(most)
	return o
}

// detail is one output's part of a page.
type detail struct {
	Name, Finding string
	Plots         []Plot
	Tableau       grid
}

func (l limits) Details() (details []detail) {
	const mostLevels = 100
	for i, o := range l.detailed() {
		d := detail{Name: clip(o.Name), Finding: limitFinding(o), Plots: l.plots(i)}
		if len(o.Tableau) > 0 && len(o.Tableau) <= mostLevels {
			d.Tableau = l.tableau(o, 0, tableauWidth(o))
		}
		details = append(details, d)
	}
	return details
}

// Findings gives the first outputs' limits in words.
func (l limits) Findings() (sentences []string) {
	const most = 3
	for _, o := range l.Outputs[:min(len(l.Outputs), most)] {
		name := "“" + shorten(o.Name, 60) + "”"
		if estimate, bound := plusMinus(o.Estimate, o.Error); !o.Estimate.Known() {
			sentences = append(sentences, fmt.Sprintf("%s has no estimate: its convergence is %s.", name, o.Convergence))
		} else if !o.Error.Known() {
			sentences = append(sentences, fmt.Sprintf("%s tends to about %s, with no bound on the error.", name, estimate))
		} else {
			sentences = append(sentences, fmt.Sprintf("%s tends to %s ± %s.", name, estimate, bound))
		}
	}
	if len(l.Outputs) > most {
		sentences = append(sentences, fmt.Sprintf("There are %s outputs in all.", count(len(l.Outputs))))
	}
	return sentences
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
