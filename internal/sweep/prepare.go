package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/richardson/richardson/internal/colref"
	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
)

// prepare reads the data, and settles the keys that decide how it is prepared.
func prepare(ctx context.Context, spec *Spec) (*dataset.Prepared, dataset.Preparation, error) {
	raw, err := readRaw(ctx, spec)
	if err != nil {
		return nil, dataset.Preparation{}, err
	}
	kind, err := chooseProblem(spec, raw.TwoClass())
	if err != nil {
		return nil, dataset.Preparation{}, err
	}
	fill(&spec.Data.Standardize, spec.Data.Generate == nil && !raw.Sparse() && !kind.Verbatim)
	fill(&spec.Data.Intercept, kind.Intercept)
	if spec.Data.Generate == nil {
		fill(&spec.Data.Target, colref.Ref{Text: raw.Target})
	}
	how := dataset.Preparation{Standardize: *spec.Data.Standardize, Intercept: *spec.Data.Intercept, TwoClass: kind.TwoClass}
	prepared, err := raw.Prepare(how)
	if err != nil && spec.Data.Path != "" {
		err = dataset.InFile(spec.Data.Path, err)
	}
	return prepared, how, err
}

func readRaw(ctx context.Context, spec *Spec) (*dataset.Raw, error) {
	if generator := spec.Data.Generate; generator != nil {
		return generator.Draw(deriveSeed(*spec.Seed, "data", 0))
	}
	options, err := spec.Data.options()
	if err != nil {
		return nil, err
	}
	return dataset.Load(ctx, spec.Data.Path, options)
}

// chooseProblem defaults to the method's first problem that suits the target.
func chooseProblem(spec *Spec, twoClass bool) (problem.Kind, error) {
	names := spec.Method.Traits().Problems
	suits := func(name string) bool {
		kind, err := problem.Lookup(name)
		return err == nil && (twoClass || !kind.TwoClass)
	}
	spec.Problem.Kind = cmp.Or(spec.Problem.Kind, names[max(slices.IndexFunc(names, suits), 0)])
	if err := spec.Problem.Validate(); err != nil {
		return problem.Kind{}, err
	}
	return problem.Lookup(spec.Problem.Kind)
}

// completeMaths fills in the defaults that depend on the data's scale.
func completeMaths(spec *Spec, data *dataset.Prepared) (problem.Problem, error) {
	if err := spec.Problem.Complete(data.Data, data.Summary.Features, spec.Method.Traits().Constrained); err != nil {
		return nil, err
	}
	p, err := spec.Problem.Build(data.Data)
	if err != nil {
		return nil, err
	}
	largest, searching := spec.Grid.largest(), spec.Tolerance != nil
	if searching && spec.Method.Traits().Knob.Count {
		largest = cmp.Or(largest, method.MaxIterations)
	}
	span, err := spec.Method.Method.(method.Solver).Complete(method.Setup{
		Problem: p, Largest: largest, Ceiling: searching, SameData: spec.Data.Generate == nil || *spec.Replications == 1,
		L2: *spec.Problem.L2, Centred: *spec.Data.Standardize && !*spec.Data.Intercept, HighestOrder: slices.Max(spec.Orders),
	})
	if err != nil {
		return nil, err
	}
	return p, spec.completeGrid(span)
}
