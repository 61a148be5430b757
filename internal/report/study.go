package report

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/richardson/richardson/internal/study"
)

func studySubject(r *study.Report) string {
	order := "order observed"
	if powers := r.Knob.Powers; len(powers) > 0 {
		order = "power " + strings.ReplaceAll(strings.Trim(fmt.Sprint(powers), "[]"), " ", ", ") + " given"
	}
	return fmt.Sprintf("%s rows, as %s → 0, %s", count(r.Data.Rows), clip(r.Knob.StepLabel()), order)
}

// StudyTerminal writes a table's summary. The report's location may be empty.
func StudyTerminal(w io.Writer, r *study.Report, tableaus bool, location string) error {
	l := limits{r.Knob, r.Outputs}
	out := Wrap("", r.Data.File+": "+studySubject(r)) + "\n" + l.terminal()
	if tableaus {
		out += l.terminalTableaus()
	}
	if location != "" {
		out += "\n" + whereabouts("Report  ", location)
	}
	_, err := io.WriteString(w, out)
	return err
}

// WriteStudy writes a table's report, which the given command made, to a folder that PrepareFolder has made.
func WriteStudy(dir string, r *study.Report, command []string, formats ...string) error {
	data := struct {
		*study.Report
		Title, Subject, Command string
		Limits                  limits
	}{r, clip(filepath.Base(r.Data.File)), studySubject(r), commandLine(command), limits{r.Knob, r.Outputs}}
	return publish(dir, append(data.Limits.files(formats),
		file{HTMLFile, func(w io.Writer) error { return render(w, "study.html", data) }},
		file{JSONFile, func(w io.Writer) error { return JSON(w, r) }},
	))
}
