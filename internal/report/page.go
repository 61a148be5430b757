package report

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"html/template"
	"io"

	"github.com/richardson/richardson/internal/aggregate"
)

//go:embed page.html
var pageSource string

// maxShownTerms keeps the page small; solution.csv has them all.
const maxShownTerms = 200

type pageData struct {
	*aggregate.Report
	Summary     summary
	Figures     []figure
	Solution    []term
	HiddenTerms int
	SpecJSON    string
}

func page(w io.Writer, r *aggregate.Report, figures []figure) error {
	layout, err := template.New(HTMLFile).Funcs(template.FuncMap{"inline": inline}).Parse(pageSource)
	if err != nil {
		return err
	}
	spec, err := json.MarshalIndent(r.Spec, "", "  ")
	if err != nil {
		return err
	}
	terms := solution(r)
	shown := terms[:min(len(terms), maxShownTerms)]
	return layout.Execute(w, pageData{
		Report: r, Summary: summarise(r), Figures: figures, Solution: shown, HiddenTerms: len(terms) - len(shown), SpecJSON: string(spec),
	})
}

// inline drops the XML prologue. The plotting library has escaped the SVG's text.
func inline(svg []byte) template.HTML {
	return template.HTML(svg[max(bytes.Index(svg, []byte("<svg")), 0):]) //nolint:gosec // see above
}
