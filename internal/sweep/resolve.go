package sweep

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/tasks"
)

// Definition is all that a coordinator needs to know of a sweep. Its JSON holds no data.
type Definition struct {
	Format int `json:"format"`
	// Spec has every default filled in.
	Spec Spec `json:"spec"`
	// Program is set for a user's own, which has no data and no problem.
	Program *tasks.Program `json:"program,omitempty"`
	// Source is the first replication's data, or the program's files.
	Source   dataset.Source  `json:"source"`
	Data     dataset.Summary `json:"data"`
	Units    dataset.Units   `json:"units"`
	Warnings []string        `json:"warnings"`
	// GradientWork and ScoreWork size the tasks, in multiply-adds.
	GradientWork float64 `json:"gradient_work"`
	ScoreWork    float64 `json:"score_work"`
	// Loaded is Source's data, in the process that read it.
	Loaded *problem.Data `json:"-"`
}

// Resolve reads the data or the program, and fills in the defaults. It also returns the
// content of Source.Blob, which is nil for generated data. Every error is the input's.
func (d *Document) Resolve(ctx context.Context) (definition *Definition, content tasks.Content, err error) {
	spec, err := d.spec()
	if err != nil {
		return nil, nil, d.locate(err)
	}
	fill(&spec.Replications, 1)
	fill(&spec.Seed, 1)
	fill(&spec.ShareWork, true)
	chosenOrders := spec.Orders != nil
	if !chosenOrders {
		spec.Orders = spec.Method.Traits().Knob.DefaultOrders
	}
	spec.Orders = slices.Compact(slices.Sorted(slices.Values(spec.Orders)))
	warnings := spec.loosenGrid()

	if spec.command() != nil {
		definition, content, err = resolveCommand(spec, d.beside("."), chosenOrders)
	} else {
		definition, content, err = resolveSolver(ctx, spec)
	}
	if err == nil {
		definition.Warnings = append(definition.Warnings, warnings...)
		definition.completeBudget()
		_, _, err = definition.curves()
	}
	return definition, content, d.locate(err)
}

func resolveSolver(ctx context.Context, spec *Spec) (*Definition, tasks.Content, error) {
	prepared, how, err := prepare(ctx, spec)
	if err != nil {
		return nil, nil, err
	}
	p, err := completeMaths(spec, prepared)
	if err != nil {
		return nil, nil, err
	}
	definition := &Definition{
		Format: tasks.Format, Spec: *spec, Data: prepared.Summary, Units: prepared.Units, Warnings: prepared.Summary.Warnings,
		Loaded: prepared.Data, GradientWork: p.Work(), ScoreWork: max(prepared.A.Work(), p.Work()) + 200*float64(len(prepared.B)+p.Dim()),
	}
	if definition.replications() < *spec.Replications {
		definition.Warnings = append(definition.Warnings,
			"Nothing in this sweep is random, so its replications would be identical and one was run. Remove replications.")
	}
	if generator := spec.Data.Generate; generator != nil {
		definition.Source.Recipe = &dataset.Recipe{Generator: *generator, Preparation: how, Seed: deriveSeed(*spec.Seed, "data", 0)}
		return definition, nil, nil
	}
	content := tasks.Content(func(w io.Writer) error { return dataset.Encode(w, prepared.Data) })
	definition.Source.Blob, err = content.Name()
	return definition, content, err
}

// replications is the number that can differ from each other.
func (d *Definition) replications() int {
	if d.Spec.Data.Generate == nil && !d.Spec.Method.Traits().Random {
		return 1
	}
	return *d.Spec.Replications
}

// deriveSeed depends on nothing but its arguments, so all orders and knob values
// of a replication see the same draws.
func deriveSeed(seed uint64, purpose string, replication int) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d/%s/%d", seed, purpose, replication))
	return binary.LittleEndian.Uint64(sum[:])
}
