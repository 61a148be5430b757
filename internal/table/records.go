package table

import (
	"fmt"
	"strings"

	"github.com/richardson/richardson/internal/text"
)

// spaces is the separator that stands for any run of blanks.
const spaces = ' '

// records splits lines into trimmed cells. encoding/csv cannot split on runs of
// blanks, nor keep the comment in which NumPy writes its header.
type records struct {
	lines      *text.Lines
	separator  byte
	hashIsData bool

	cells   []string
	line    int    // where the present record starts
	comment string // the last comment line seen
	err     error
}

// next reads the next record that has any content.
func (r *records) next() bool {
	for r.err == nil {
		line, ok := r.lines.Next()
		if !ok {
			r.err = r.lines.Err()
			break
		}
		if !r.hashIsData && isComment(line) {
			r.comment = strings.TrimLeft(line, "# ")
			continue
		}
		r.line = r.lines.Number
		r.split(line)
		if r.err == nil && filled(r.cells) > 0 {
			return true
		}
	}
	return false
}

func isComment(line string) bool {
	line = strings.TrimLeft(line, " ")
	return strings.HasPrefix(line, "#") && !spreadsheetError.MatchString(line)
}

func (r *records) split(rest string) {
	r.cells = r.cells[:0]
	if r.separator == spaces {
		rest = strings.Trim(rest, " \t")
	}
	for more := true; more && r.err == nil; {
		quoted := ""
		if start := strings.TrimLeft(rest, " "); strings.HasPrefix(start, `"`) {
			quoted, rest = r.unquote(start[1:])
		}
		var cell string
		cell, rest, more = r.cut(rest)
		r.cells = append(r.cells, strings.TrimSpace(quoted+cell))
		if len(r.cells) > MaxColumns {
			r.err = fmt.Errorf("line %d: %w", r.line, checkSize(1, len(r.cells)))
		}
	}
}

func (r *records) cut(s string) (cell, rest string, more bool) {
	if r.separator != spaces {
		if i := strings.IndexByte(s, r.separator); i >= 0 {
			return s[:i], s[i+1:], true
		}
	} else if i := strings.IndexAny(s, " \t"); i >= 0 {
		rest = strings.TrimLeft(s[i:], " \t")
		return s[:i], rest, rest != ""
	}
	return s, "", false
}

// unquote reads up to the closing quote, over further lines if need be.
func (r *records) unquote(s string) (cell, rest string) {
	var long strings.Builder
	for {
		before, after, found := strings.Cut(s, `"`)
		if found && !strings.HasPrefix(after, `"`) {
			if long.Len() == 0 {
				return before, after
			}
			return long.String() + before, after
		}
		long.WriteString(before)
		if found {
			long.WriteByte('"')
			s = after[1:]
			continue
		}
		long.WriteByte('\n')
		var ok bool
		if s, ok = r.lines.Next(); !ok || long.Len() > text.MaxLine {
			if r.err = r.lines.Err(); r.err == nil {
				r.err = fmt.Errorf(`line %d: a cell opens with " and is never closed; close it, or remove the quote`, r.line)
			}
			return "", ""
		}
	}
}

// filled counts the cells that are not empty.
func filled(cells []string) int {
	count := 0
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// trimmed returns cells without the empty ones at the end.
func trimmed(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
