package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/linalg"
	"github.com/richardson/richardson/internal/table"
)

// feature is a column in use; one of categories has a 0/1 column for each level.
type feature struct {
	*table.Column
	categorical bool
	levels      []string
}

func fromTable(t *table.Table, options Options) (*Raw, error) {
	raw := &Raw{Summary: Summary{Notes: t.Notes}}
	ignored, err := findAll(options.Ignore, t.Names())
	if err != nil {
		return nil, err
	}
	targetColumn, err := chooseTarget(t, options.Target, ignored)
	if err != nil {
		return nil, err
	}
	var features []feature
	for j, column := range t.Columns {
		if ignored[j] || column == targetColumn {
			continue
		}
		if column.RowLabels {
			raw.warn("The first column has no name in the header, and was left out as row labels. Name it to use it.")
			continue
		}
		switch kind, err := column.Kind(); {
		case err != nil:
			return nil, err
		case kind == table.FreeText:
			raw.warn("Column %s was left out: it is text with more than %d distinct values. Encode it as numbers to use it.",
				invalid.Quote(column.Name), table.MaxLevels)
		case kind != table.Empty:
			features = append(features, feature{Column: column, categorical: kind == table.Categories})
		}
	}
	if len(features) == 0 {
		return nil, fmt.Errorf("there is no usable column beside the target among %s; check data.separator and data.ignore", invalid.List(t.Names()))
	}

	rows, worst := completeRows(t.Rows, append(slices.Clip(features), feature{Column: targetColumn}))
	if err := raw.noteDropped(len(rows), t.Rows-len(rows), "column "+invalid.Quote(worst)); err != nil {
		return nil, err
	}
	raw.Target = targetColumn.Name
	if raw.target, err = readTarget(targetColumn, rows); err != nil {
		return nil, err
	}
	return raw, raw.encode(features, rows)
}

func findAll(refs []table.Ref, names []string) ([]bool, error) {
	found := make([]bool, len(names))
	for _, ref := range refs {
		j, err := ref.Find(names)
		if err != nil {
			return nil, invalid.Key("data.ignore", "%v", err)
		}
		found[j] = true
	}
	return found, nil
}

func chooseTarget(t *table.Table, ref *table.Ref, ignored []bool) (*table.Column, error) {
	j := len(t.Columns) - 1
	if ref != nil {
		var err error
		if j, err = ref.Find(t.Names()); err != nil {
			return nil, invalid.Key("data.target", "%v", err)
		}
	}
	for ; j >= 0; j-- {
		column := t.Columns[j]
		if ignored[j] && ref == nil {
			continue
		}
		switch kind, err := column.Kind(); {
		case ignored[j]:
			return nil, invalid.Key("data.ignore", "column %s is the target; remove it from the list", invalid.Quote(column.Name))
		case err != nil:
			return nil, err
		case kind == table.Numbers || kind == table.Categories:
			return column, nil
		case kind == table.FreeText || ref != nil:
			return nil, invalid.Key("data.target", "column %s holds neither numbers nor classes; choose one of %s",
				invalid.Quote(column.Name), invalid.List(t.Names()))
		}
	}
	return nil, errors.New("every column is empty or ignored; check the file and data.ignore")
}

// completeRows returns the rows that lack no value, and the column that lacks most.
func completeRows(count int, columns []feature) (rows []int, worst string) {
	incomplete, most := make([]bool, count), 0
	for _, column := range columns {
		lacking := 0
		for row := range count {
			if column.Missing(row) {
				incomplete[row] = true
				lacking++
			}
		}
		if lacking > most {
			worst, most = column.Name, lacking
		}
	}
	for row, drop := range incomplete {
		if !drop {
			rows = append(rows, row)
		}
	}
	return rows, worst
}

func (r *Raw) encode(features []feature, rows []int) error {
	for i := range features {
		f := &features[i]
		if !f.categorical {
			r.Features = append(r.Features, f.Name)
			continue
		}
		f.levels = levels(f.Column, rows)
		for _, level := range f.levels {
			r.Features = append(r.Features, f.Name+"="+level)
		}
		r.Notes = append(r.Notes, fmt.Sprintf("Column %s is text, and became %d columns of 0 and 1.", invalid.Quote(f.Name), len(f.levels)))
	}
	a, err := newDense(len(rows), len(r.Features))
	if err != nil {
		return err
	}
	for i, row := range rows {
		rest := a.Row(i)
		for _, f := range features {
			if f.categorical {
				rest[slices.Index(f.levels, f.Level(row))] = 1
			} else {
				rest[0] = f.Values[row]
			}
			rest = rest[max(len(f.levels), 1):]
		}
	}
	r.features = a
	return nil
}

// newDense returns a matrix with room for an intercept after each row.
func newDense(rows, cols int) (linalg.Dense, error) {
	if rows > table.MaxCells/cols {
		return linalg.Dense{}, fmt.Errorf("a dense matrix of %d rows and %d columns is past the limit of %d cells; use fewer of either", rows, cols, table.MaxCells)
	}
	a := linalg.NewDense(rows, cols+1)
	a.Cols = cols
	return a, nil
}
