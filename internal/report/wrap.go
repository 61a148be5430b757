package report

import (
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"github.com/richardson/richardson/internal/text"
)

// TerminalWidth is the columns that all output fits.
const TerminalWidth = 80

// widths counts λ and … as one column whatever the locale, and a Chinese character as two.
var widths = &runewidth.Condition{StrictEmojiNeutral: true}

// columns spares our own text the library's table, which takes 5 ms to build.
func columns(s string) int {
	if strings.IndexFunc(s, func(r rune) bool { return (r < ' ' || r > '~') && !strings.ContainsRune("λγ×−±…", r) }) < 0 {
		return utf8.RuneCountInString(s)
	}
	return widths.StringWidth(s)
}

func pad(s string, width int) string { return s + strings.Repeat(" ", max(width-columns(s), 0)) }

func padLeft(s string, width int) string { return strings.Repeat(" ", max(width-columns(s), 0)) + s }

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
		if columns(word) <= room || strings.ContainsAny(word, `/\`) {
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
	return widths.Truncate(name, room/2, "") + "…" + strings.TrimLeft(widths.TruncateLeft(name, width-(room-1)/2, ""), " ")
}

// clip bounds the room that a name can take in a sentence or a page.
func clip(name string) string { return shorten(name, 200) }
