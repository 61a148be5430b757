package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/richardson/richardson/internal/study"
	"github.com/richardson/richardson/internal/text"
)

func studySubject(r *study.Report) string {
	order := "order observed"
	if powers := r.Knob.Powers; len(powers) > 0 {
		order = "power " + strings.ReplaceAll(strings.Trim(fmt.Sprint(powers), "[]"), " ", ", ") + " given"
	}
	return fmt.Sprintf("%s rows, as %s → 0, %s", count(r.Data.Rows), r.Knob.StepLabel(), order)
}

// StudyTerminal writes a table's summary. The report's location may be empty.
func StudyTerminal(w io.Writer, r *study.Report, tableaus bool, location string) error {
	l := limits{r.Knob, r.Outputs}
	out := Wrap("", r.Data.File+": "+studySubject(r)) + "\n" + l.terminal()
	if tableaus {
		out += l.terminalTableaus()
	}
	if location != "" {
		out += "\nReport  " + text.Printable(location) + "\n"
	}
	_, err := io.WriteString(w, out)
	return err
}

// StudyJSON writes a table's report.json.
func StudyJSON(w io.Writer, r *study.Report) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// PrepareStudy is Prepare for a table's report.
func PrepareStudy(dir string) error {
	for _, name := range limitFiles() {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil && !holdsReport(dir) {
			return fmt.Errorf("%s is not part of a report and would be replaced; move it, or choose another --out", filepath.Join(dir, name))
		}
	}
	return Prepare(dir)
}

// WriteStudy writes a table's report to a folder that PrepareStudy has accepted.
func WriteStudy(dir string, r *study.Report) error {
	section, attached, err := limits{r.Knob, r.Outputs}.section(r.Warnings)
	if err != nil {
		return err
	}
	data := struct {
		*study.Report
		Subject string
		Limits  template.HTML
	}{r, studySubject(r), section}
	// report.json goes first: it marks the folder as a report's.
	files := append([]namedWriter{
		{JSONFile, func(w io.Writer) error { return StudyJSON(w, r) }},
		{HTMLFile, func(w io.Writer) error { return render(w, "study.html", data) }},
	}, attached...)
	for _, f := range files {
		if err := replace(filepath.Join(dir, f.name), f.write); err != nil {
			return fmt.Errorf("write %s: %w", filepath.Join(dir, f.name), err)
		}
	}
	// An earlier report's plots must not pass for this one's.
	for _, name := range limitFiles() {
		if !slices.ContainsFunc(files, func(f namedWriter) bool { return f.name == name }) {
			if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}
