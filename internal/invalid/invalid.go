// Package invalid describes bad settings: the key, what is wrong, and the remedy.
package invalid

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// KeyError blames one key of a spec, such as "method.penalty". Whoever read the
// spec adds the file and line.
type KeyError struct {
	Key, Reason string
}

func (e *KeyError) Error() string { return e.Key + ": " + e.Reason }

// Key returns a KeyError.
func Key(key, format string, args ...any) error {
	return &KeyError{Key: key, Reason: fmt.Sprintf(format, args...)}
}

// Choice returns an error unless value is one of the options.
func Choice(key, value string, options ...string) error {
	if slices.Contains(options, value) {
		return nil
	}
	return Key(key, "%q is not known;%s use one of %s", value, Suggest(value, options), List(options))
}

// Suggest returns ` did you mean "option"?`, or "" if no option is near the word.
func Suggest(word string, options []string) string {
	const longest = 200
	if len(word) > longest {
		return ""
	}
	nearest, least := "", max(1, len(word)/3)+2
	for _, option := range options {
		if d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(option)); d < min(least, len(word)) {
			nearest, least = option, d
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf(" did you mean %q?", nearest)
}

// List joins names, and leaves out the middle of a long list.
func List(names []string) string {
	const head, tail = 40, 5
	if len(names) <= head+tail {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s, … %d more …, %s",
		strings.Join(names[:head], ", "), len(names)-head-tail, strings.Join(names[len(names)-tail:], ", "))
}

// Quote quotes the start of a user's text.
func Quote(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return fmt.Sprintf("%q", text)
}
