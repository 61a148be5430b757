// Package program runs a user's program once, and reads its result.
//
// It keeps honest programs from harming each other and the worker. It is no
// sandbox: a program can do whatever the worker's user can.
package program

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/invalid"
)

// The placeholders of a template. Other braces are left as they are.
const (
	StepMark  = "{h}"
	CountMark = "{n}"
	SeedMark  = "{seed}"
)

// Template is a program and its arguments, with placeholders.
type Template []string

// Uses reports whether an argument holds the placeholder.
func (t Template) Uses(mark string) bool {
	return slices.ContainsFunc(t, func(arg string) bool { return strings.Contains(arg, mark) })
}

// Check accepts a template whose knob is StepMark or CountMark, as given.
func (t Template) Check(knob string) error {
	other := StepMark
	if knob == StepMark {
		other = CountMark
	}
	switch {
	case len(t) == 0 || t[0] == "":
		return fmt.Errorf(`there is no program; write a list such as [./solver, "%s"]`, knob)
	case t[:1].Uses(knob) || t[:1].Uses(other) || t[:1].Uses(SeedMark):
		return fmt.Errorf(`the program %s holds a placeholder; no shell splits it, so write a list such as [./solver, "%s"]`, invalid.Quote(t[0]), knob)
	case t.Uses("\x00"):
		return errors.New("an argument holds a NUL character, which no program can be given; remove it")
	case !t.Uses(knob) && t.Uses(other):
		return fmt.Errorf("the arguments hold %s, but this axis fills in %s; change one or the other", other, knob)
	case !t.Uses(knob):
		return fmt.Errorf(`no argument holds %s, so every run would be the same; add "%[1]s"`, knob)
	}
	return nil
}

// Fill returns the arguments of one run, with at in place of the knob's placeholder.
func (t Template) Fill(knob string, at float64, seed uint64) []string {
	filler := strings.NewReplacer(knob, Format(at), SeedMark, strconv.FormatUint(seed, 10))
	argv := make([]string, len(t))
	for i, arg := range t {
		argv[i] = filler.Replace(arg)
	}
	return argv
}

// Format writes the fewest digits that read back as v. A whole number has no
// exponent, so that a program can read it as an integer.
func Format(v float64) string {
	if v != 0 && math.Abs(v) < 1e-4 {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
