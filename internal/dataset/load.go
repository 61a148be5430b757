// Package dataset turns a user's file, or a generator, into a matrix and a target.
package dataset

import (
	"bufio"
	"context"
	"errors"
	"fmt"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/linalg"
	"github.com/richardson/richardson/internal/table"
	"github.com/richardson/richardson/internal/text"
)

// Options say how to read a file.
type Options struct {
	Target  *table.Ref // default: the last column
	Ignore  []table.Ref
	Dialect table.Dialect
}

// Raw is data in the file's own units, with its incomplete rows dropped.
type Raw struct {
	// A dense matrix has room for one more column, the intercept.
	features linalg.Matrix
	target   target
	Summary
}

// Summary describes data for the report.
type Summary struct {
	Rows        int      `json:"rows"`
	Columns     int      `json:"columns"`
	Features    []string `json:"features"`
	DroppedRows int      `json:"dropped_rows"`
	Target      string   `json:"target"`
	// Classes are the labels that became −1 and +1.
	Classes []string `json:"classes,omitempty"`
	// Notes say what was guessed or encoded.
	Notes []string `json:"notes"`
	// Warnings say what was left out.
	Warnings []string `json:"-"`
}

// Load reads a delimited table, a LIBSVM file or a .npy array, whatever its name.
func Load(ctx context.Context, path string, options Options) (*Raw, error) {
	file, err := text.Open(path)
	if err != nil {
		return nil, &invalid.KeyError{Key: "data.path", Reason: err.Error()}
	}
	defer file.Close()
	raw, err := read(ctx, file.Reader, options)
	if err != nil {
		return nil, InFile(path, err)
	}
	return raw, nil
}

// InFile adds the data's path to an error, which goes on blaming the same key.
func InFile(path string, err error) error {
	if blamed, ok := errors.AsType[*invalid.KeyError](err); ok {
		return invalid.Key(blamed.Key, "in %s, %s", path, blamed.Reason)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func read(ctx context.Context, r *bufio.Reader, options Options) (*Raw, error) {
	if text.HasPrefix(r, table.NPYMagic) {
		t, err := table.ReadNPY(ctx, r)
		if err != nil {
			return nil, err
		}
		return fromTable(t, options)
	}
	lines, err := text.NewLines(r)
	if err != nil {
		return nil, err
	}
	if looksLikeLIBSVM(lines.Sample()) && options.Dialect.Separator == 0 {
		return readLIBSVM(ctx, lines, options)
	}
	t, err := table.ReadDelimited(ctx, lines, options.Dialect)
	if err != nil {
		return nil, err
	}
	return fromTable(t, options)
}

// Sparse reports whether only the non-zeros are stored.
func (r *Raw) Sparse() bool {
	_, sparse := r.features.(*linalg.Sparse)
	return sparse
}

// TwoClass reports whether the target has exactly two values.
func (r *Raw) TwoClass() bool { return len(r.target.classes) == 2 }

func (r *Raw) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// noteDropped records the rows lost to missing values, most of them in the named column.
func (r *Raw) noteDropped(kept, dropped int, worst string) error {
	r.Rows, r.DroppedRows = kept, dropped
	if kept < 2 && dropped > 0 {
		return fmt.Errorf("%d of %d rows have a missing value, most often in %s; fill them in, or list the column in data.ignore",
			dropped, kept+dropped, worst)
	}
	if kept < 2 {
		return errors.New("there are fewer than two rows of data; check the file")
	}
	if dropped > 0 {
		r.warn("%d of %d rows were dropped for a missing value, most often in %s. To keep them, fill it in or list it in data.ignore.",
			dropped, kept+dropped, worst)
	}
	return nil
}
