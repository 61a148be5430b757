package aggregate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/richardson/richardson/internal/numerics/limit"
	"github.com/richardson/richardson/internal/outputs"
	"github.com/richardson/richardson/internal/program"
	"github.com/richardson/richardson/internal/tasks"
)

// Limits on what a coordinator holds of a program's results. Past them, a report has only the first outputs.
const (
	MaxOutputs = 1 << 18
	MaxNumbers = 1 << 25 // outputs × runs
)

// ReadPrinted fetches what a run of a program printed.
type ReadPrinted func(context.Context, tasks.Key, tasks.Shape) (tasks.Printed, error)

// runTable has a row for each run that gave the usual outputs.
type runTable struct {
	outputs.Data
	rows map[tasks.Key]int
}

// gather reads the runs one at a time, a replication after another.
func (b builder) gather(ctx context.Context, read ReadPrinted) (*runTable, error) {
	t := &runTable{rows: map[tasks.Key]int{}, Data: outputs.Data{
		Knob: b.plan.OutputKnob(), Paired: program.Template(b.plan.Program.Argv).Uses(program.SeedMark),
	}}
	runs := b.usualRuns()
	var columns map[string]int
	for row, run := range runs {
		printed, err := read(ctx, run.Key, *b.known[run.Key].Shape)
		if err != nil {
			return nil, err
		}
		if row == 0 {
			width := min(len(printed.Values), MaxOutputs, max(MaxNumbers/len(runs), 1))
			if columns = t.head(printed, width, len(runs)); width < len(printed.Values) {
				b.warn("Only the first %d of %d outputs are reported: the limits are %d outputs, and %d numbers in all runs. Print fewer, or use fewer runs.",
					width, len(printed.Values), MaxOutputs, MaxNumbers)
			}
		}
		t.rows[run.Key], t.At = row, append(t.At, run.At)
		for i, value := range printed.Values {
			j, kept := i, i < len(t.Series)
			if printed.Names != nil {
				j, kept = columns[printed.Names[i]]
			}
			if kept {
				t.Series[j].Values[row], t.Series[j].Digits = value, t.Series[j].Digits.Join(printed.Digits[i])
			}
		}
	}
	return t, nil
}

// head names the first outputs of a run, makes room for them, and returns their places by name.
func (t *runTable) head(first tasks.Printed, width, rows int) map[string]int {
	columns, cells := map[string]int{}, slices.Repeat([]float64{math.NaN()}, width*rows)
	t.Names, t.Series = make([]string, width), make([]limit.Series, width)
	for j := range width {
		switch t.Series[j].Values = cells[j*rows : (j+1)*rows]; {
		case first.Names != nil:
			t.Names[j], columns[first.Names[j]] = first.Names[j], j
		case len(first.Values) == 1:
			t.Names[j] = "value"
		default:
			t.Names[j] = fmt.Sprintf("value[%d]", j)
		}
	}
	return columns
}

// usualRuns returns the runs with the commonest set of outputs. No other run's numbers can be matched to theirs.
func (b builder) usualRuns() (runs []tasks.Item) {
	var usual tasks.Shape
	votes := map[tasks.Key]int{}
	for _, replica := range b.plan.Replicas {
		for _, run := range replica.Runs {
			if shape := b.known[run.Key].Shape; shape != nil {
				if votes[shape.Set]++; votes[shape.Set] > votes[usual.Set] {
					usual = *shape
				}
				runs = append(runs, run)
			}
		}
	}
	var odd []float64
	runs = slices.DeleteFunc(runs, func(run tasks.Item) bool {
		differs := b.known[run.Key].Shape.Set != usual.Set
		if differs {
			odd = append(odd, run.At)
		}
		return differs
	})
	if odd != nil {
		b.warn("The runs at %s were left out, because their outputs are not the %d that the others have. Print the same outputs at every %s: for a field, its values at fixed places.",
			b.nameKnobs(odd), usual.Count, b.Knob.Symbol)
	}
	return runs
}

// warnOfProgram names the runs that gave a NaN, and those that failed, by cause.
func (b builder) warnOfProgram(paired bool) {
	const maxCauses = 3
	var causes []string
	var notFinite, others []float64
	failed, seeds := map[string][]float64{}, map[string]uint64{}
	for _, replica := range b.plan.Replicas {
		for _, run := range replica.Runs {
			switch outcome := b.known[run.Key]; {
			case outcome.Status == statusDiverged:
				notFinite = append(notFinite, run.At)
			case outcome.Status != tasks.Failed:
			case failed[outcome.Message] != nil:
				failed[outcome.Message] = append(failed[outcome.Message], run.At)
			case len(causes) < maxCauses:
				causes, failed[outcome.Message], seeds[outcome.Message] = append(causes, outcome.Message), []float64{run.At}, replica.Setting.Seed
			default:
				others = append(others, run.At)
			}
		}
	}
	for _, cause := range causes {
		b.State = tasks.StateFailed
		seed := ""
		if paired {
			seed = fmt.Sprintf(" (first with seed %d)", seeds[cause])
		}
		b.warn("The program failed at %s%s: %s", b.nameKnobs(failed[cause]), seed, strings.TrimSpace(cause))
	}
	if others != nil {
		b.warn("It also failed at %s.", b.nameKnobs(others))
	}
	if notFinite != nil {
		b.warn("The program printed a NaN or an infinity at %s.", b.nameKnobs(notFinite))
	}
}
