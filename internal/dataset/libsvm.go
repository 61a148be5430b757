package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/linalg"
	"github.com/richardson/richardson/internal/table"
	"github.com/richardson/richardson/internal/text"
)

// MaxSparseColumns limits the feature indices of a LIBSVM file.
const MaxSparseColumns = 1 << 24

var libsvmLine = regexp.MustCompile(`^\s*[^\s:;]+(\s+qid:\S+)?\s+\d+:[^\s:,;]+(\s+[^\s:]+:|\s*$)`)

func looksLikeLIBSVM(sample []string) bool {
	balance := 0
	for _, line := range sample {
		line, _, _ = strings.Cut(line, "#")
		if libsvmLine.MatchString(line) {
			balance++
		} else if strings.ContainsAny(strings.TrimSpace(line), " \t,;|") {
			balance--
		}
	}
	return balance > 0
}

type entry struct {
	index uint32
	value float64
}

// readLIBSVM reads lines of "label index:value …". Indices start at 1 unless one is 0.
func readLIBSVM(ctx context.Context, lines *text.Lines, options Options) (*Raw, error) {
	if options.Target != nil && options.Target.Text != "label" {
		return nil, invalid.Key("data.target", "the target is the label that starts each LIBSVM line, not %q; remove the key", options.Target.Text)
	}
	a, labels := &linalg.Sparse{Start: []int64{0}}, &table.Column{Name: "label"}
	var entries []entry
	var rows []int
	base := uint32(1)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		line, _, _ = strings.Cut(line, "#")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		var err error
		if entries, err = parseEntries(entries[:0], fields); err != nil {
			return nil, fmt.Errorf("line %d: %w", lines.Number, err)
		}
		if len(entries) > 0 {
			base, a.Cols = min(base, entries[0].index), max(a.Cols, int(entries[len(entries)-1].index)+1)
		}
		labels.Add(fields[0], table.Unmarked, lines.Number)
		row := len(labels.Values) - 1
		if !labels.Missing(row) && !slices.ContainsFunc(entries, func(e entry) bool { return math.IsNaN(e.value) }) {
			for _, e := range entries {
				a.Index, a.Value = append(a.Index, e.index), append(a.Value, e.value)
			}
			a.Start, rows = append(a.Start, int64(len(a.Index))), append(rows, row)
		}
		if len(a.Value)+row > table.MaxCells {
			return nil, fmt.Errorf("line %d: past the limit of %d non-zeros; use a sample", lines.Number, table.MaxCells)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	return fromSparse(a, base, labels, rows, options.Ignore)
}

func parseEntries(entries []entry, fields []string) ([]entry, error) {
	if strings.ContainsAny(fields[0], ":,") {
		return nil, fmt.Errorf("%s is not one label; start each line with exactly one", invalid.Quote(fields[0]))
	}
	for _, field := range fields[1:] {
		name, digits, _ := strings.Cut(field, ":")
		if name == "qid" {
			continue
		}
		index, indexErr := strconv.ParseUint(name, 10, 64)
		value, valueErr := strconv.ParseFloat(digits, 64)
		switch {
		case indexErr != nil || valueErr != nil:
			return nil, fmt.Errorf("%s is not index:number; correct or remove it", invalid.Quote(field))
		case index > MaxSparseColumns:
			return nil, fmt.Errorf("index %d is past the limit of %d; number the features more densely", index, MaxSparseColumns)
		case math.Abs(value) > table.MaxMagnitude:
			return nil, fmt.Errorf("%s is beyond the limit of ±%g; rescale the feature", invalid.Quote(field), table.MaxMagnitude)
		}
		entries = append(entries, entry{uint32(index), value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.index, b.index) })
	for i := 1; i < len(entries); i++ {
		if entries[i].index == entries[i-1].index {
			return nil, fmt.Errorf("index %d comes twice; keep one of its values", entries[i].index)
		}
	}
	return entries, nil
}

func fromSparse(a *linalg.Sparse, base uint32, labels *table.Column, rows []int, ignore []table.Ref) (*Raw, error) {
	raw := &Raw{features: a, Summary: Summary{Target: labels.Name, Notes: []string{fmt.Sprintf("Read as LIBSVM, with indices from %d.", base)}}}
	if err := raw.noteDropped(len(rows), len(labels.Values)-len(rows), "a feature or the label"); err != nil {
		return nil, err
	}
	if kind, _ := labels.Kind(); kind == table.FreeText {
		return nil, errors.New("the labels are neither numbers nor classes; start each line with its label")
	}
	var err error
	if raw.target, err = readTarget(labels, rows); err != nil {
		return nil, err
	}
	names := make([]string, max(a.Cols-int(base), 0))
	for j := range names {
		names[j] = "feature" + strconv.Itoa(j+int(base))
	}
	ignored, err := findAll(ignore, names)
	if err != nil {
		return nil, err
	}
	renumbered := make([]int, a.Cols)
	for j, name := range names {
		if renumbered[j+int(base)] = -1; !ignored[j] {
			renumbered[j+int(base)], raw.Features = len(raw.Features), append(raw.Features, name)
		}
	}
	if len(raw.Features) == 0 {
		return nil, errors.New("no feature is left; check the file and data.ignore")
	}
	renumber(a, renumbered, len(raw.Features))
	return raw, nil
}

// renumber moves column j to place[j], or drops it if that is negative.
func renumber(a *linalg.Sparse, place []int, cols int) {
	var from, kept int64
	for i := 1; i < len(a.Start); i++ {
		for ; from < a.Start[i]; from++ {
			if j := place[a.Index[from]]; j >= 0 {
				a.Index[kept], a.Value[kept] = uint32(j), a.Value[from]
				kept++
			}
		}
		a.Start[i] = kept
	}
	a.Cols, a.Index, a.Value = cols, a.Index[:kept], a.Value[:kept]
}
