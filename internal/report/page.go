package report

import (
	"bytes"
	"embed"
	"encoding/json"
	"html/template"
	"io"

	"github.com/richardson/richardson/internal/aggregate"
)

//go:embed *.html
var templates embed.FS

// render executes the named template, which opens with {{template "head" TITLE}}.
func render[T any](w io.Writer, name string, data T) error {
	layout, err := template.New(name).Funcs(template.FuncMap{"inline": inline}).ParseFS(templates, "head.html", name)
	if err != nil {
		return err
	}
	return layout.Execute(w, data)
}

// maxShownTerms keeps the page small; solution.csv has them all.
const maxShownTerms = 200

type pageData struct {
	*aggregate.Report
	Summary        summary
	Figures        []figure
	SolutionHeader []string
	Solution       []term
	HiddenTerms    int
	SpecJSON       string
}

func page(w io.Writer, r *aggregate.Report, figures []figure) error {
	spec, err := json.MarshalIndent(r.Spec, "", "  ")
	if err != nil {
		return err
	}
	header, terms := solution(r)
	shown := terms[:min(len(terms), maxShownTerms)]
	return render(w, "page.html", pageData{
		Report: r, Summary: summarise(r), Figures: figures, SolutionHeader: header, Solution: shown, HiddenTerms: len(terms) - len(shown), SpecJSON: string(spec),
	})
}

// inline drops the XML prologue. The plotting library has escaped the SVG's text.
func inline(svg []byte) template.HTML {
	return template.HTML(svg[max(bytes.Index(svg, []byte("<svg")), 0):]) //nolint:gosec // see above
}
