package table

import (
	"slices"
	"strings"
)

// repeatsHeader recognises the seam of files that were joined end to end.
func (b *builder) repeatsHeader(cells []string) bool {
	names := b.names
	if len(names) == len(cells)+1 && names[0] == "" {
		names = names[1:]
	}
	return slices.Equal(cells, names) && kindOf(cells[len(cells)-1], b.mark) != numeric
}

func isTotal(label string) bool {
	label = strings.TrimSuffix(label, ":")
	return slices.ContainsFunc([]string{"total", "totals", "grand total", "sum", "mean", "average", "summe", "gesamt", "somme", "totale", "合計", "合计"},
		func(total string) bool { return strings.EqualFold(label, total) })
}

// isFooter recognises totals, and text that has none of the table's numbers.
func (b *builder) isFooter(cells []string) bool {
	at := 0
	for at < len(cells)-1 && cells[at] == "" {
		at++
	}
	first := cells[at]
	if first == "" || first[0] >= '+' && first[0] <= '9' || at >= len(b.Columns) || slices.Contains(b.Columns[at].levels, first) {
		return false
	}
	if at > b.margin {
		return isTotal(first)
	}
	column := b.Columns[at]
	prose := len(cells) != b.width && column.words == 0 && !slices.ContainsFunc(cells[1:], func(cell string) bool { return kindOf(cell, b.mark) == numeric })
	alone := filled(cells) == 1 && (b.required-b.margin > 2 || b.required > 1 && column.words == 0)
	return (prose || alone) && kindOf(first, b.mark) == word || isTotal(first)
}
