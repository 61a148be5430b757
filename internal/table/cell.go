package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Decimal is a file's decimal mark.
type Decimal byte

// With Unmarked, nothing has shown the mark, and "1,234" is not a number.
const (
	Unmarked Decimal = 0
	Point    Decimal = '.'
	Comma    Decimal = ','
)

type cellKind int

const (
	missing cellKind = iota
	numeric
	word
)

var (
	pointGroups  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	commaGroups  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{2})*(,\d{3})+(\.\d*)?$`)
	spacedGroups = regexp.MustCompile(`^[+-]?\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d*)?$`)
	groupSpaces  = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "")
	spellings    = strings.NewReplacer("−", "-", "–", "-", "$", "", "€", "", "£", "", "¥", "", "D+", "e+", "D-", "e-", "d+", "e+", "d-", "e-")
)

// parseCell reads a trimmed cell. A missing value or a word gives NaN.
func parseCell(cell string, mark Decimal) (float64, cellKind) {
	if mark != Comma {
		if v, ok := parsePlain(cell); ok {
			return v, numeric
		}
	} else if !strings.Contains(cell, ".") {
		if v, ok := parsePlain(strings.Replace(cell, ",", ".", 1)); ok {
			return v, numeric
		}
	}
	switch strings.ToLower(cell) {
	case "", "na", "nan", "-nan", "?", "n/a", "#n/a", "<na>", "null":
		return math.NaN(), missing
	case "inf", "+inf", "-inf", "infinity", "-infinity":
		v, _ := strconv.ParseFloat(cell, 64)
		return v, numeric
	}
	if strings.ContainsAny(cell, "0123456789") {
		if v, ok := parseFormatted(cell, mark); ok {
			return v, numeric
		}
	}
	return math.NaN(), word
}

// parsePlain reads what programs print, but not Go's hexadecimal, "1_000" or words.
func parsePlain(cell string) (float64, bool) {
	for i := range len(cell) {
		if c := cell[i]; (c < '+' || c > '9') && c|0x20 != 'e' {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil || math.IsInf(v, 0)
}

// parseFormatted reads what spreadsheets show: "1,234.5", "12 %", "−3", "($4.00)".
func parseFormatted(cell string, mark Decimal) (float64, bool) {
	if len(cell) > 2 && cell[0] == '(' && cell[len(cell)-1] == ')' {
		cell = "-" + cell[1:len(cell)-1]
	}
	cell, percent := strings.CutSuffix(spellings.Replace(cell), "%")
	cell = strings.TrimSpace(cell)
	switch {
	case spacedGroups.MatchString(cell):
		cell = groupSpaces.Replace(cell)
	case mark == Comma && pointGroups.MatchString(cell):
		cell = strings.ReplaceAll(cell, ".", "")
	case mark == Point && commaGroups.MatchString(cell):
		cell = strings.ReplaceAll(cell, ",", "")
	}
	if mark == Comma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	if percent {
		if v, ok := parsePlain(cell + "e-2"); ok {
			return v, true
		}
		v, ok := parsePlain(cell)
		return v / 100, ok
	}
	return parsePlain(cell)
}

// markOf returns the decimal mark that a cell shows. It is ambiguous if the cell
// is a different number under each.
func markOf(cell string) (mark Decimal, ambiguous bool) {
	withPoint, pointKind := parseCell(cell, Point)
	withComma, commaKind := parseCell(cell, Comma)
	switch {
	case pointKind == numeric && commaKind == numeric && withPoint != withComma:
		return Unmarked, true
	case pointKind == numeric && strings.ContainsAny(cell, ".,"):
		return Point, false
	case commaKind == numeric && pointKind != numeric:
		return Comma, false
	}
	return Unmarked, false
}
