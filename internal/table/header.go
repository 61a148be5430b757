package table

import (
	"slices"
	"strconv"
	"strings"
)

// layout says where a table's names and data are.
type layout struct {
	names    []string // nil without a header
	width    int
	required int   // the cells a row must have; the rest were empty in the sample
	first    int   // the index among the sample's rows of the first row of data
	skipped  []int // the lines of titles and units
}

// shape is what the sample's rows of full width have in common.
type shape struct {
	sample
	mark     Decimal
	isNumber []bool
	required int
}

func (s sample) shape(mark Decimal) shape {
	sh := shape{sample: s, mark: mark, isNumber: make([]bool, s.width)}
	numbers, words := make([]int, s.width), make([]int, s.width)
	for _, row := range s.rows {
		if len(row) != s.width {
			continue
		}
		sh.required = max(sh.required, len(trimmed(row)))
		for j, cell := range row {
			switch kindOf(cell, mark) {
			case numeric:
				numbers[j]++
			case word:
				words[j]++
			case missing:
			}
		}
	}
	for j := range sh.isNumber {
		sh.isNumber[j] = numbers[j] > 0 && 2*numbers[j] >= words[j]
	}
	return sh
}

// inNumberColumns returns a row's numbers, and counts its words, in the columns
// that hold numbers.
func (s shape) inNumberColumns(row []string) (numbers []float64, words int) {
	for j, cell := range s.aligned(row) {
		if v, kind := parseCell(cell, s.mark); j < s.width && s.isNumber[j] && kind == numeric {
			numbers = append(numbers, v)
		} else if j < s.width && s.isNumber[j] && kind == word {
			words++
		}
	}
	return numbers, words
}

// aligned supplies the cell that R leaves out above its row labels.
func (s shape) aligned(row []string) []string {
	if len(row) == s.required-1 {
		return append([]string{""}, row...)
	}
	return row
}

func (s shape) isTitle(row []string) bool {
	numbers := 0
	for _, cell := range row {
		if kindOf(cell, s.mark) == numeric {
			numbers++
		}
	}
	short := 2*filled(row) <= s.required || len(row) < s.required-1
	return s.required > 1 && short && kindOf(row[0], s.mark) == word && 2*numbers <= filled(row)
}

// isHeader judges row i. Names may be numbers: pandas' 0, 1, 2, years, wavelengths.
func (s shape) isHeader(i int) bool {
	row := s.rows[i]
	if !slices.Contains(s.isNumber, true) {
		return true
	}
	numbers, words := s.inNumberColumns(row)
	counting := len(numbers) > 0
	for j, v := range numbers {
		counting = counting && v == float64(j) && slices.Contains(row[j:min(j+2, len(row))], strconv.Itoa(j))
	}
	if words > 0 {
		rising := slices.IsSorted(numbers) && len(slices.Compact(slices.Clone(numbers))) == len(numbers)
		return words > len(numbers) || rising && (len(numbers) >= 4 || len(numbers) >= 2 && (counting || numbers[0] >= 1900))
	}
	fractionsBelow := i+1 < len(s.rows) && strings.Count(strings.Join(s.rows[i+1], " "), string(max(s.mark, Comma))) >= len(numbers)-1
	return counting && (row[0] == "" || len(numbers) >= 3 && fractionsBelow)
}

// layout finds the header, unless the user has said whether there is one.
func (s shape) layout(header *bool) layout {
	l := layout{width: s.width, required: s.required}
	namesLine := 0
	for ; l.first < len(s.rows); l.first++ {
		row, line := s.rows[l.first], s.lines[l.first]
		numbers, words := s.inNumberColumns(row)
		switch {
		case s.isTitle(row):
		case l.names == nil && (header != nil && *header || header == nil && s.isHeader(l.first)):
			l.names, namesLine = s.aligned(row), line
			continue
		case l.names != nil && len(numbers) == 0 && words > 1 && filled(row) > filled(l.names):
			l.names, namesLine, line = s.aligned(row), line, namesLine
		case l.names != nil && len(numbers) == 0 && words > 1:
		default:
			return s.finish(l, header == nil || *header)
		}
		l.skipped = append(l.skipped, line)
	}
	return s.finish(l, false)
}

func (s shape) finish(l layout, mayHaveNames bool) layout {
	if l.names == nil && mayHaveNames {
		l.names = s.namesInComment()
	}
	l.required = max(l.required, len(trimmed(l.names)))
	l.width = max(l.width, l.required)
	return l
}

// namesInComment finds a header that starts with '#', as NumPy's does, or whose
// first name is "#".
func (s shape) namesInComment() []string {
	for _, separator := range []byte{s.separator, spaces} {
		for _, row := range splitSample([]string{s.comment}, separator).rows {
			if numbers, _ := s.inNumberColumns(row); len(row) == s.width && len(numbers) == 0 {
				return row
			}
		}
	}
	return nil
}
