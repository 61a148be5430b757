package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/number"
)

const hostile = "=<script>alert(1)</script>\x1b[2J"

func sample(errs ...number.Float) *aggregate.Report {
	r := &aggregate.Report{
		Schema: aggregate.Schema, ID: "abc", Verdict: aggregate.Helps, Finding: strings.Repeat("A long finding. ", 9),
		Data: dataset.Summary{Features: []string{hostile}, Target: hostile, Notes: []string{hostile}}, Warnings: []string{hostile},
		Knob: aggregate.Knob{Symbol: "λ"}, Reference: aggregate.Reference{Objective: 1, CertifiedGap: 1e-16, Floor: 4e-16},
		Curves: []aggregate.Curve{{Predicted: number.Unknown()}}, Best: &aggregate.Best{},
	}
	r.Spec.Name = hostile
	for i, e := range errs {
		r.Curves[0].Points = append(r.Curves[0].Points, aggregate.Point{At: 1e6 * float64(i+1), Objective: 1 + e, Error: e, Cost: 5, Status: "ok"})
	}
	r.Best.X, r.Best.Coefficients, r.Best.Intercept = []number.Float{-2.5}, []number.Float{-2.5}, 7
	return r
}

func written(t *testing.T, r *aggregate.Report) func(name string) string {
	t.Helper()
	dir := t.TempDir()
	if err := errors.Join(Prepare(dir), Write(dir, r), Prepare(dir)); err != nil {
		t.Fatal(err)
	}
	return func(name string) string {
		content, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	r := sample(0.5, 0.25)
	read := written(t, r)
	if html := read(HTMLFile); strings.Count(html, "<script") != 1 || !strings.Contains(html, "&lt;script&gt;") || strings.Count(html, `<svg role="img"`) != 2 {
		t.Error("the page runs a name, lacks it, or lacks a plot")
	}
	if got, want := read(SolutionFile), "feature,coefficient\n'"+hostile+",-2.5\nintercept,7\n"; got != want {
		t.Errorf("solution.csv is %q", got)
	}
	var terminal bytes.Buffer
	if err := Terminal(&terminal, r, "out/report.html"); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(terminal.String()) {
		if strings.Contains(line, "\x1b") || utf8.RuneCountInString(line) > TerminalWidth+1 {
			t.Errorf("terminal line %q", line)
		}
	}
}

func TestCurvesCSVLeavesUnknownsEmpty(t *testing.T) {
	want := "order,at,objective,error,cost,standard_error,status\n0,1000000,1.5,0.5,5,,ok\n0,2000000,,,5,,ok\n"
	if got := written(t, sample(0.5, number.Unknown()))(CurvesFile); got != want {
		t.Errorf("got %q", got)
	}
}

func TestAnyCurveCanBeDrawn(t *testing.T) {
	for _, errs := range [][]number.Float{{}, {1}, {0, -1e-16}, {number.Unknown()}, {1e-300, 1e300}, {2, 2, 2}} {
		svg := written(t, sample(errs...))(knobPlotFile)
		decoder := xml.NewDecoder(strings.NewReader(svg))
		var err error
		for err == nil {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Errorf("errors %v give a broken plot: %v", errs, err)
		}
	}
}

func TestOtherPeoplesFilesAreNotReplaced(t *testing.T) {
	for _, name := range []string{JSONFile, SolutionFile} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, name), []byte(`{"mine": true}`), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := Prepare(dir); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
