package report

import (
	"cmp"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/richardson/richardson/internal/text"
)

// TerminalWidth is the columns that all output fits.
const TerminalWidth = 80

// widths counts λ and … as one column whatever the locale, and a Chinese character as two.
var widths = &runewidth.Condition{StrictEmojiNeutral: true}

func columns(s string) int { return widths.StringWidth(s) }

func pad(s string, width int) string { return widths.FillRight(s, width) }

// Wrap fits a labelled paragraph to the terminal, indenting it past the label.
// It breaks a word that is longer than a line, unless that may be a path.
func Wrap(label, paragraph string) string {
	indent := columns(label)
	room := TerminalWidth - indent
	lines := []string{""}
	for word := range strings.FieldsSeq(text.Printable(paragraph)) {
		if last := &lines[len(lines)-1]; *last == "" {
			lines = lines[:len(lines)-1]
		} else if columns(*last)+1+columns(word) <= room {
			*last += " " + word
			continue
		}
		if strings.ContainsAny(word, `/\`) {
			lines = append(lines, word)
		} else {
			lines = append(lines, strings.Split(widths.Wrap(word, room), "\n")...)
		}
	}
	return label + strings.Join(lines, "\n"+strings.Repeat(" ", indent)) + "\n"
}

// shorten drops a long name's middle, as names often differ only at the end.
func shorten(name string, room int) string {
	name = strings.Join(strings.Fields(text.Printable(name)), " ")
	width := columns(name)
	if width <= room {
		return name
	}
	return widths.Truncate(name, room/2, "") + "…" + widths.TruncateLeft(name, width-(room-1)/2, "")
}

// clip bounds the room that a name can take in a sentence or a page.
func clip(name string) string { return shorten(name, 200) }

// grid is a table whose first row is its header.
type grid [][]string

// terminal aligns the rows. The first column gives way if they are too wide.
func (g grid) terminal(right bool) string {
	const gap, least = "  ", 8
	sizes := make([]int, len(g[0]))
	for _, row := range g {
		for j, cell := range row {
			sizes[j] = max(sizes[j], columns(text.Printable(cell)))
		}
	}
	room := TerminalWidth
	for _, size := range sizes[1:] {
		room -= len(gap) + size
	}
	sizes[0] = min(sizes[0], max(room, least))
	fill := widths.FillRight
	if right {
		fill = widths.FillLeft
	}
	var out strings.Builder
	for _, row := range g {
		line := fill(cmp.Or(shorten(row[0], sizes[0]), none), sizes[0])
		for j, cell := range row[1:] {
			line += gap + fill(text.Printable(cell), sizes[j+1])
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}
