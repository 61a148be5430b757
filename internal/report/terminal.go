package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/text"
)

const terminalWidth = 80

// Terminal writes the summary, which ends with where the report is.
func Terminal(w io.Writer, r *aggregate.Report, location string) error {
	s := summarise(r)
	var out strings.Builder
	out.WriteString(Wrap("", s.Title) + Wrap("", s.Subject) + "\n")
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range append([][]string{s.Header}, s.Rows...) {
		if _, err := fmt.Fprintln(table, strings.Join(row, "\t")+"\t"); err != nil {
			return err
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	out.WriteString("\n" + Wrap("Verdict    ", string(r.Verdict)+". "+r.Finding))
	out.WriteString(Wrap("Best       ", s.Best) + Wrap("Reference  ", s.Reference) + Wrap("Runs       ", s.Execution))
	out.WriteString("Report     " + text.Printable(location) + "\n")
	_, err := io.WriteString(w, out.String())
	return err
}

// Wrap fits a labelled paragraph to the terminal, indenting it past the label.
func Wrap(label, paragraph string) string {
	indent := utf8.RuneCountInString(label)
	out, column := []byte(label), indent
	for _, word := range strings.Fields(text.Printable(paragraph)) {
		length := utf8.RuneCountInString(word)
		if column > indent && column+1+length > terminalWidth {
			out, column = append(out, "\n"+strings.Repeat(" ", indent)...), indent
		} else if column > indent {
			out, column = append(out, ' '), column+1
		}
		out, column = append(out, word...), column+length
	}
	return string(out) + "\n"
}
