package text

import (
	"bufio"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// MaxLine is the longest line, in bytes.
const MaxLine = 64 << 20

// Lines yields a file's lines as UTF-8, without their endings.
type Lines struct {
	// Number is that of the line last returned by Next, from 1.
	Number int
	// Legacy is set once a line was not UTF-8 and was read as Windows-1252.
	Legacy bool

	scanner *bufio.Scanner
	ahead   []string
}

// NewLines detects the encoding of r.
func NewLines(r *bufio.Reader) (*Lines, error) {
	decoded, err := unicodeReader(r)
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(&newlines{from: decoded})
	scanner.Buffer(make([]byte, 64<<10), MaxLine)
	return &Lines{scanner: scanner}, nil
}

// Replay returns Lines that yield the given ones.
func Replay(lines []string) *Lines { return &Lines{ahead: lines} }

// Next returns the next line. After false, see Err.
func (l *Lines) Next() (line string, ok bool) {
	if len(l.ahead) > 0 {
		line, l.ahead, ok = l.ahead[0], l.ahead[1:], true
	} else {
		line, ok = l.scan()
	}
	if ok {
		l.Number++
	}
	return line, ok
}

func (l *Lines) scan() (string, bool) {
	// After a read error the scanner still yields the cut line, which would get the blame.
	if l.scanner == nil || !l.scanner.Scan() || l.scanner.Err() != nil {
		return "", false
	}
	line := strings.TrimPrefix(l.scanner.Text(), "\ufeff")
	if !utf8.ValidString(line) {
		l.Legacy = true
		line, _ = charmap.Windows1252.NewDecoder().String(line) // every byte has a meaning
	}
	return strings.TrimSuffix(line, "\x1a"), true // the end-of-file mark of DOS
}

// Sample returns the first lines without consuming them: enough to tell a format.
func (l *Lines) Sample() []string {
	const wanted, atLeast, maxBytes, maxLines = 200, 8, 1 << 20, 20000
	size, content := 0, 0
	for content < wanted && (size < maxBytes || content < atLeast && size < MaxLine) && len(l.ahead) < maxLines {
		line, ok := l.scan()
		if !ok {
			break
		}
		l.ahead, size = append(l.ahead, line), size+len(line)
		if line != "" && line[0] != '#' {
			content++
		}
	}
	return l.ahead
}

// Err returns what stopped the reading, if not the end of the file.
func (l *Lines) Err() error {
	switch {
	case l.scanner == nil || l.scanner.Err() == nil:
		return nil
	case errors.Is(l.scanner.Err(), bufio.ErrTooLong):
		return fmt.Errorf("line %d is longer than the limit of %d MiB; save wide data as .npy", l.Number+len(l.ahead)+1, MaxLine>>20)
	}
	return fmt.Errorf("cannot read past line %d; the file may be damaged: %w", l.Number+len(l.ahead), l.scanner.Err())
}

// Printable replaces control characters, so that a user's text cannot steer a terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}
