package table

import (
	"context"
	"errors"
	"fmt"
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
	// A lone phrase is a footnote if no data follows it, and a ragged row if some does.
	var footnote error
	footnoteLine := 0
	for r.next() {
		cells := r.cells
		switch {
		case l.required > 2 && len(trimmed(cells)) == 1 && kindOf(cells[0], mark) == word && !slices.Contains(t.Columns[0].levels, cells[0]):
			if footnote == nil {
				footnote, footnoteLine = ragged(r.line, 1, l), r.line
			}
			continue
		case footnote != nil:
			return footnote
		case len(cells) < l.required:
			return ragged(r.line, len(cells), l)
		case len(trimmed(cells)) > l.width:
			return ragged(r.line, len(trimmed(cells)), l)
		case slices.Equal(cells, l.names) && kindOf(cells[len(cells)-1], mark) != numeric:
			continue // files joined end to end repeat their header
		}
		if t.Rows++; t.Rows%1024 == 0 || l.width > 1024 {
			if err := errors.Join(ctx.Err(), checkSize(t.Rows, l.width)); err != nil {
				return err
			}
		}
		for j, column := range t.Columns {
			cell := ""
			if j < len(cells) {
				cell = cells[j]
			}
			column.Add(cell, mark, r.line)
		}
	}
	if footnote != nil {
		t.Notes = append(t.Notes, fmt.Sprintf("The text from line %d on was skipped as a footnote.", footnoteLine))
	}
	return r.err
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
