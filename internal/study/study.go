// Package study extrapolates a table of results that already exist.
package study

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/outputs"
	"github.com/richardson/richardson/internal/table"
	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/text"
)

// Options are the flags of `extrapolate`, which its errors name.
type Options struct {
	// X, Y and StandardErrors are columns' names or numbers, and optional.
	X                 string
	Y, StandardErrors []string
	// Knob needs no name, and its axis is a step by default.
	Knob        outputs.Knob
	AllTableaus bool
	Reading     table.Settings
}

// Report is report.json for a table.
type Report struct {
	Schema   int              `json:"schema"`
	ID       string           `json:"id"`
	State    tasks.State      `json:"state"`
	Data     Source           `json:"data"`
	Knob     outputs.Knob     `json:"knob"`
	Outputs  []outputs.Output `json:"outputs"`
	Warnings []string         `json:"warnings"`
}

// Source describes the table.
type Source struct {
	File        string `json:"file"`
	Rows        int    `json:"rows"`
	DroppedRows int    `json:"dropped_rows"`
	// Notes say what was guessed or skipped.
	Notes []string `json:"notes"`
}

// Extrapolate reads the table at path, or on standard input for "-".
func Extrapolate(ctx context.Context, path string, options Options) (*Report, error) {
	s := selection{Options: options, data: outputs.Data{Knob: options.Knob, AllTableaus: options.AllTableaus}}
	if options.Knob.Axis == "" {
		s.data.Knob.Axis = outputs.Step
	}
	if err := s.data.Knob.Check("--"); err != nil {
		return nil, err
	}
	dialect, err := options.Reading.Dialect()
	if err != nil {
		return nil, err
	}
	dialect.KeepText, dialect.Fractions = true, true
	file, err := text.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if s.table, err = table.Read(ctx, file, dialect); err == nil {
		err = s.pick()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	all, warnings, err := outputs.Estimate(ctx, s.data)
	if err != nil {
		return nil, err
	}
	r := &Report{
		Schema: aggregate.Schema, ID: identify(s.data), State: tasks.StateDone, Knob: s.data.Knob, Outputs: all,
		Data:     Source{File: file.Name, Rows: s.table.Rows - s.dropped, DroppedRows: s.dropped, Notes: s.table.Notes},
		Warnings: append(append([]string{}, s.warnings...), warnings...),
	}
	for i, note := range r.Data.Notes {
		r.Data.Notes[i] = table.AsFlags(note)
	}
	return r, nil
}

// identify hashes the numbers and how they were read.
func identify(d outputs.Data) string {
	hash := sha256.New()
	hash.Write(fmt.Appendf(nil, "%v %v %q", d.Knob, d.At, d.Names))
	for _, s := range d.Series {
		_ = binary.Write(hash, binary.LittleEndian, s.Values) // a hash takes any write
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}
