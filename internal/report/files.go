// Package report renders a report: for the terminal, and as JSON, CSV, SVG and HTML.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/richardson/richardson/internal/aggregate"
)

// The files of a report, apart from its plots.
const (
	JSONFile     = "report.json"
	HTMLFile     = "report.html"
	CurvesFile   = "curves.csv"
	SolutionFile = "solution.csv"
)

// JSON writes report.json.
func JSON(w io.Writer, r *aggregate.Report) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// Prepare makes dir, and checks that a report can go there without replacing a
// file that is not part of an earlier one.
func Prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the report; choose another --out: %w", err)
	}
	for _, name := range []string{JSONFile, HTMLFile, CurvesFile, SolutionFile, knobPlotFile, costPlotFile} {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			if holdsReport(dir) {
				break
			}
			return fmt.Errorf("%s is not part of a report and would be replaced; move it, or choose another --out", filepath.Join(dir, name))
		}
	}
	probe, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return fmt.Errorf("cannot write in %s; choose another --out: %w", dir, err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// holdsReport reads only as far as the fields that open report.json.
func holdsReport(dir string) bool {
	file, err := os.Open(filepath.Join(dir, JSONFile))
	if err != nil {
		return false
	}
	defer file.Close()
	var schema int
	var id string
	_, err = fmt.Fscanf(file, "{\n \"schema\": %d,\n \"id\": %q", &schema, &id)
	return err == nil
}

// Write writes all of a report's files to a folder that Prepare has accepted.
func Write(dir string, r *aggregate.Report) error {
	figures, err := drawAll(r)
	if err != nil {
		return err
	}
	type file struct {
		name  string
		write func(io.Writer) error
	}
	// report.json goes first: it marks the folder as a report's.
	files := []file{
		{JSONFile, func(w io.Writer) error { return JSON(w, r) }},
		{CurvesFile, func(w io.Writer) error { return curvesCSV(w, r) }},
		{SolutionFile, func(w io.Writer) error { return solutionCSV(w, r) }},
		{HTMLFile, func(w io.Writer) error { return page(w, r, figures) }},
	}
	for _, f := range figures {
		files = append(files, file{f.File, func(w io.Writer) error { _, err := w.Write(f.SVG); return err }})
	}
	for _, f := range files {
		if err := replace(filepath.Join(dir, f.name), f.write); err != nil {
			return fmt.Errorf("write %s: %w", filepath.Join(dir, f.name), err)
		}
	}
	return nil
}

// replace writes a file whole or not at all.
func replace(path string, write func(io.Writer) error) error {
	temporary := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	file, err := os.Create(temporary)
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if leftover := os.Remove(temporary); !errors.Is(leftover, fs.ErrNotExist) {
		err = errors.Join(err, leftover)
	}
	return err
}
