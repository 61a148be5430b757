package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/invalid"
)

const (
	// MaxLevels is the most distinct values that a column of categories may have.
	MaxLevels = 32
	// MaxMagnitude keeps sums of squares finite.
	MaxMagnitude = 1e100
)

// Column is one column of a file.
type Column struct {
	Name string
	// RowLabels marks a first column that the header does not name.
	RowLabels bool
	// Values holds the numbers, and NaN for a word or a missing value.
	Values []float64

	numbers, words  int
	levels          []string // the distinct words, up to one past MaxLevels
	codes           []uint8  // 1 + the index in levels, for the rows up to the last word
	firstWord, huge located
}

type located struct {
	line int
	cell string
}

// Add appends the cell found on the given line.
func (c *Column) Add(cell string, mark Decimal, line int) {
	v, kind := parseCell(cell, mark)
	if kind != word {
		c.addNumber(v, line)
		return
	}
	if c.words++; c.words == 1 {
		c.firstWord = located{line, strings.Clone(cell)}
	}
	if len(c.levels) <= MaxLevels {
		cell = strings.ReplaceAll(cell, "\u00a0", " ")
		level := slices.Index(c.levels, cell)
		if level < 0 {
			level, c.levels = len(c.levels), append(c.levels, strings.Clone(cell))
		}
		c.codes = append(append(c.codes, make([]uint8, len(c.Values)-len(c.codes))...), uint8(level+1))
	}
	c.Values = append(c.Values, v)
}

func (c *Column) addNumber(v float64, line int) {
	if !math.IsNaN(v) {
		c.numbers++
	}
	if math.Abs(v) > MaxMagnitude && c.huge.line == 0 {
		c.huge = located{line, formatLevel(v)}
	}
	c.Values = append(c.Values, v)
}

// Kind is what a column holds.
type Kind int

// The kinds of column.
const (
	Empty      Kind = iota
	Numbers         // in Values
	Categories      // few distinct values: see Level
	FreeText        // names, dates
)

// Kind classifies the column. Numbers with a few stray words among them, or one
// that is out of range, are an error.
func (c *Column) Kind() (Kind, error) {
	few := c.words > 0 && c.distinct() <= MaxLevels
	// Sizes such as 2, 3, 4, "5more" are categories; one typing slip is not.
	wordsBelong := c.words > c.numbers || few && c.words >= 5 && c.words*5 >= c.numbers
	switch {
	case c.numbers+c.words == 0:
		return Empty, nil
	case wordsBelong && few:
		return Categories, nil
	case wordsBelong:
		return FreeText, nil
	case c.words > 0:
		return 0, fmt.Errorf("line %d: %s in column %s is not a number, as the column's other values are; %s",
			c.firstWord.line, invalid.Quote(c.firstWord.cell), invalid.Quote(c.Name), c.strayRemedy())
	case c.huge.line > 0:
		return 0, fmt.Errorf("line %d: %s in column %s is beyond the limit of ±%g; rescale the column, or write NA to drop the row",
			c.huge.line, c.huge.cell, invalid.Quote(c.Name), MaxMagnitude)
	}
	return Numbers, nil
}

func (c *Column) strayRemedy() string {
	remedy := "correct it, write NA to drop the row, or list the column in data.ignore"
	if mark, ambiguous := markOf(c.firstWord.cell); mark != Unmarked || ambiguous {
		return `set data.decimal to comma or point, ` + remedy
	}
	if c.firstWord.line == 1 {
		return "set data.header to true if the line holds names, " + remedy
	}
	return remedy
}

// distinct counts the different values, until there are too many.
func (c *Column) distinct() int {
	var seen []float64
	for _, v := range c.Values {
		if len(seen)+len(c.levels) > MaxLevels {
			break
		}
		if !math.IsNaN(v) && !slices.Contains(seen, v) {
			seen = append(seen, v)
		}
	}
	return len(seen) + len(c.levels)
}

// Level returns the value in a row of a column of Categories, or "" if it is missing.
func (c *Column) Level(row int) string {
	switch {
	case row < len(c.codes) && c.codes[row] > 0:
		return c.levels[c.codes[row]-1]
	case math.IsNaN(c.Values[row]):
		return ""
	}
	return formatLevel(c.Values[row])
}

// Missing reports whether a row of a column of Numbers or Categories has no value.
func (c *Column) Missing(row int) bool {
	return math.IsNaN(c.Values[row]) && (row >= len(c.codes) || c.codes[row] == 0)
}

func formatLevel(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
