package table

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/richardson/richardson/internal/text"
)

// Dialect settles what would otherwise be detected. Zero values mean "detect".
type Dialect struct {
	Separator byte
	Decimal   Decimal
	Header    *bool
}

// Separators maps the names of separators to their bytes.
var Separators = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "bar": '|', "space": spaces}

// ReadDelimited reads a table of text.
func ReadDelimited(ctx context.Context, lines *text.Lines, dialect Dialect) (*Table, error) {
	s := sniff(lines.Sample(), dialect.Separator)
	if err := lines.Err(); err != nil {
		return nil, err
	}
	mark := dialect.Decimal
	if mark == Unmarked {
		var err error
		if mark, err = s.decimal(); err != nil {
			return nil, err
		}
	}
	l := s.shape(mark).layout(dialect.Header)
	t := &Table{Columns: newColumns(l.width), Notes: l.notes(s.separator, mark)}
	for j, name := range l.names[:min(len(l.names), l.width)] {
		if name != "" {
			t.Columns[j].Name = name
		}
		t.Columns[j].RowLabels = j == 0 && (name == "" || name == "Unnamed: 0")
	}

	r := &records{lines: lines, separator: s.separator, hashIsData: s.hashIsData}
	for range l.first {
		r.next()
	}
	if err := t.readRows(ctx, r, l, mark); err != nil {
		return nil, err
	}
	if t.Rows == 0 {
		return nil, errors.New("there are no rows of data; check the file, and data.header")
	}
	if lines.Legacy {
		t.Notes = append(t.Notes, "The file is not UTF-8, and was read as Windows-1252.")
	}
	return t, nil
}

func (t *Table) readRows(ctx context.Context, r *records, l layout, mark Decimal) error {
	// Rows that look like totals or footnotes are just that, unless data follows.
	const maxFooter = 32
	var footer []record
	for r.next() {
		row := record{r.cells, r.line}
		switch {
		case slices.Equal(row.cells, l.names) && kindOf(row.cells[len(row.cells)-1], mark) != numeric:
			continue // files joined end to end repeat their header
		case len(footer) < maxFooter && t.Rows > 0 && l.isFooter(row.cells, mark) && !slices.Contains(t.Columns[0].levels, row.cells[0]):
			footer = append(footer, record{slices.Clone(row.cells), row.line})
			continue
		}
		footer = append(footer, row)
		for _, row := range footer {
			if err := t.addRow(row, l, mark); err != nil {
				return err
			}
		}
		if footer = footer[:0]; ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if len(footer) > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Skipped as totals or footnotes: line %d to the end.", footer[0].line))
	}
	return r.err
}

type record struct {
	cells []string
	line  int
}

var totalLabel = regexp.MustCompile(`(?i)^((grand )?totals?|sum|mean|average):?$`)

func (l layout) isFooter(cells []string, mark Decimal) bool {
	if first := cells[0]; first == "" || first[0] >= '+' && first[0] <= '9' {
		return false
	}
	return totalLabel.MatchString(cells[0]) || l.required > 2 && filled(cells) == 1 && kindOf(cells[0], mark) == word
}

func (t *Table) addRow(row record, l layout, mark Decimal) error {
	if len(row.cells) < l.required || len(trimmed(row.cells)) > l.width {
		return ragged(row.line, max(len(trimmed(row.cells)), min(len(row.cells), l.width)), l)
	}
	t.Rows++
	for j, column := range t.Columns {
		cell := ""
		if j < len(row.cells) {
			cell = row.cells[j]
		}
		column.Add(cell, mark, row.line)
	}
	return checkSize(t.Rows, l.width)
}

func ragged(line, cells int, l layout) error {
	return fmt.Errorf("line %d has %d fields where the table has %d; complete or remove the row, and quote any text that holds the separator",
		line, cells, l.required)
}

func (l layout) notes(separator byte, mark Decimal) []string {
	note := "Read as a table"
	for name, b := range Separators {
		if b == separator {
			note = "Read as a " + name + "-separated table"
		}
	}
	if l.names == nil {
		note += " with no header"
	} else {
		note += " with a header"
	}
	if mark == Comma {
		note += " and decimal commas"
	}
	notes := []string{note + "."}
	if len(l.skipped) > 0 {
		slices.Sort(l.skipped)
		notes = append(notes, fmt.Sprintf("Skipped as titles or units: line(s) %v.", l.skipped))
	}
	return notes
}
