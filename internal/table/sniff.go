package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/richardson/richardson/internal/text"
)

// spreadsheetError starts a row of data, though it starts with '#'.
var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)

// sample is the start of a file, split by one separator.
type sample struct {
	separator  byte
	hashIsData bool
	rows       [][]string
	lines      []int
	comment    string // the comment just above the first row
	width      int    // the commonest number of cells
}

func splitSample(lines []string, separator byte) sample {
	comments, others := 0, 0
	for _, line := range lines {
		if isComment(line) {
			comments++
		} else if strings.TrimSpace(line) != "" {
			others++
		}
	}
	// Rows that all start with '#', under at most a header, have numbered labels.
	s := sample{separator: separator, hashIsData: others <= 1 && comments >= 2}
	r := records{lines: text.Replay(lines), separator: separator, hashIsData: s.hashIsData}
	votes := map[int]int{}
	for r.next() {
		if len(s.rows) == 0 {
			s.comment = r.comment
		}
		s.rows, s.lines = append(s.rows, slices.Clone(r.cells)), append(s.lines, r.line)
		if votes[len(r.cells)]++; votes[len(r.cells)] > votes[s.width] || s.width == 1 {
			s.width = len(r.cells)
		}
	}
	return s
}

// score is high where the rows agree on a width and their cells are numbers.
func (s sample) score() float64 {
	agreeing, numbers, words := 0, 0, 0
	for _, row := range s.rows {
		if len(row) != s.width {
			continue
		}
		agreeing++
		for _, cell := range row[:min(len(row), 256)] {
			if mark, ambiguous := markOf(cell); mark != Unmarked || ambiguous || kindOf(cell, Point) != word {
				numbers++
			} else {
				words++
			}
		}
	}
	score := float64(agreeing) / float64(max(len(s.rows), 1)) * (0.1 + float64(numbers)/float64(max(numbers+words, 1)))
	if s.width < 2 {
		return score / 1e6
	}
	return score
}

func kindOf(cell string, mark Decimal) cellKind {
	_, kind := parseCell(cell, mark)
	return kind
}

// sniff splits the sample by the separator that fits best; the first wins a tie.
func sniff(lines []string, given byte) sample {
	if given != 0 {
		return splitSample(lines, given)
	}
	var best sample
	bestScore := -1.0
	for _, separator := range []byte{'\t', ';', '|', ',', spaces} {
		s := splitSample(lines, separator)
		score := s.score()
		if separator == spaces && bestScore > 0.09 && score < 1.09 {
			continue // blanks inside text must not outvote a separator that every row has
		}
		if score > bestScore+1e-9 {
			best, bestScore = s, score
		}
	}
	return best
}

// decimal returns the mark that most cells show.
func (s sample) decimal() (Decimal, error) {
	votes := map[Decimal]int{}
	var doubt error
	for i, row := range s.rows {
		for _, cell := range row[:min(len(row), 256)] {
			mark, ambiguous := markOf(cell)
			votes[mark]++
			if ambiguous && doubt == nil && strings.Contains(cell, ",") {
				doubt = fmt.Errorf(`line %d: in %q the comma may mark decimals or thousands; set data.decimal to comma or point`, s.lines[i], cell)
			}
		}
	}
	switch {
	case votes[Comma] > votes[Point]:
		return Comma, nil
	case votes[Point] > 0:
		return Point, nil
	}
	return Unmarked, doubt
}
