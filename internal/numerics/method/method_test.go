package method_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/numerics/extrapolate"
	"github.com/richardson/richardson/internal/numerics/kernel"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/numerics/problem/problemtest"
)

var tall = problemtest.Shapes[0]

func solve(t *testing.T, m method.Method, job method.Job) []method.Result {
	t.Helper()
	results := make([]method.Result, len(job.Knobs))
	err := m.Solve(t.Context(), job, func(i int, r method.Result) error {
		r.X, r.State = slices.Clone(r.X), slices.Clone(r.State)
		results[i] = r
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestOrderOneIsTheTailAverage(t *testing.T) {
	const k = 64
	p := tall.Build(t, problem.Spec{Kind: "logistic"}, 1).(problem.Smooth)
	x, grad, tail := make([]float64, p.Dim()), make([]float64, p.Dim()), make([]float64, p.Dim())
	for i := range k {
		if i >= k/2 {
			floats.AddScaled(tail, 2.0/k, x)
		}
		p.Gradient(kernel.RowVector(grad), kernel.RowVector(x))
		floats.AddScaled(x, -1/p.Lipschitz(), grad)
	}
	runs := solve(t, &method.AveragedGD{}, method.Job{Problem: p, Knobs: []float64{k / 2, k}})
	if got := extrapolate.Combine(extrapolate.Halvings{}.Weights(1), [][]float64{runs[1].X, runs[0].X}); !floats.EqualApprox(got, tail, 1e-14) {
		t.Errorf("order 1 is %v, the tail average %v", got, tail)
	}
}

func TestNoiseHasTheStatedSizeAndFollowsTheSeed(t *testing.T) {
	p := problemtest.Shape{Rows: 5, Cols: 4000}.Build(t, problem.Spec{Kind: "least-squares"}, 1)
	first := func(noise float64, seed uint64) []float64 {
		return solve(t, &method.AveragedGD{Step: new(1e-4), Noise: noise}, method.Job{Problem: p, Seed: seed, Knobs: []float64{1}})[0].State
	}
	if got := floats.Distance(first(0.5, 1), first(0, 1), 2) / 1e-4 / math.Sqrt(4000); math.Abs(got-0.5) > 0.02 {
		t.Errorf("the noise has size %g, want 0.5", got)
	}
	if slices.Equal(first(0.5, 1), first(0.5, 2)) {
		t.Error("two seeds gave the same noise")
	}
}

func TestALongStepDiverges(t *testing.T) {
	p := tall.Build(t, problem.Spec{Kind: "least-squares"}, 1).(problem.Smooth)
	for factor, want := range map[float64]method.Status{1.9: method.OK, 2.1: method.Diverged, 1e6: method.Diverged} {
		runs := solve(t, &method.AveragedGD{Step: new(factor / p.Lipschitz())}, method.Job{Problem: p, Knobs: []float64{256, 512}})
		if runs[0].Status != want || runs[1].Status != want {
			t.Errorf("step %g/L: %s and %s, want %s", factor, runs[0].Status, runs[1].Status, want)
		}
	}
}

func TestSmoothingSolvesToRoundingOrReportsItsCap(t *testing.T) {
	p := tall.Build(t, problem.Spec{Kind: "lasso"}, 1).(problem.Piecewise)
	job, grad := method.Job{Problem: p, Knobs: []float64{1e-3}}, make([]float64, p.Dim())
	run := solve(t, &method.Smoothing{}, job)[0]
	p.SmoothedGradient(kernel.RowVector(grad), kernel.RowVector(run.X), problem.Quadratic{}, job.Knobs)
	if run.Status != method.OK || floats.Norm(grad, 2) > 1e-12 || run.Cost > 2000 {
		t.Errorf("%s after %d steps, with a gradient of %g", run.Status, run.Cost, floats.Norm(grad, 2))
	}
	for restart, want := range map[bool]method.Status{true: method.Capped, false: method.OK} {
		if run := solve(t, &method.Smoothing{Iterations: new(int64(21)), Restart: &restart}, job)[0]; run.Status != want || run.Cost != 21 {
			t.Errorf("restart %v: %s after %d steps, want %s after 21", restart, run.Status, run.Cost, want)
		}
	}
}

// variants holds each method in the forms that take different paths.
func variants() map[string][]method.Method {
	return map[string][]method.Method{
		"averaged-gd": {&method.AveragedGD{}, &method.AveragedGD{Noise: 0.1}},
		"smoothing":   {&method.Smoothing{}, &method.Smoothing{Penalty: "entropy", Restart: new(false), Iterations: new(int64(50))}},
	}
}

// eachCase runs test for every method, on each of its problems and each shape of data.
func eachCase(t *testing.T, test func(t *testing.T, m method.Method, job method.Job)) {
	for _, kind := range method.Kinds() {
		if len(variants()[kind]) == 0 {
			t.Errorf("%s is not in variants", kind)
		}
		for _, m := range variants()[kind] {
			for _, name := range m.Traits().Problems {
				for _, shape := range problemtest.Shapes {
					t.Run(kind+"/"+name+"/"+shape.Name, func(t *testing.T) {
						knobs := []float64{0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5}
						if m.Traits().Knob.Count {
							knobs = []float64{1, 2, 7, 40}
						}
						test(t, m, method.Job{Problem: shape.Build(t, problem.Spec{Kind: name}, 2), Seed: 5, Knobs: knobs})
					})
				}
			}
		}
	}
}

func TestSharingAndResumingKeepTheBits(t *testing.T) {
	eachCase(t, func(t *testing.T, m method.Method, job method.Job) {
		knobs, together := job.Knobs, solve(t, m, job)
		for i, want := range together {
			job.Knobs, job.Resume = knobs[i:i+1], nil
			if got := solve(t, m, job)[0]; !reflect.DeepEqual(got, want) || got.Status != method.OK {
				t.Fatalf("at %g, alone:\n%+v\ntogether:\n%+v", knobs[i], got, want)
			}
			if i > 0 && m.Traits().Knob.Count {
				job.Resume = &method.Checkpoint{At: knobs[i-1], State: together[i-1].State}
				if got := solve(t, m, job)[0]; !reflect.DeepEqual(got, want) {
					t.Fatalf("at %g, resumed:\n%+v\nin one go:\n%+v", knobs[i], got, want)
				}
			}
		}
	})
}

func TestSolvesStopWithTheirContext(t *testing.T) {
	eachCase(t, func(t *testing.T, m method.Method, job method.Job) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if err := m.Solve(ctx, job, func(int, method.Result) error { return nil }); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestIterationsDoNotAllocate(t *testing.T) {
	allocations := func(m method.Method, kind string, knob float64) float64 {
		job := method.Job{Problem: tall.Build(t, problem.Spec{Kind: kind}, 1), Knobs: []float64{knob}}
		return testing.AllocsPerRun(2, func() { solve(t, m, job) })
	}
	averaged := &method.AveragedGD{Noise: 0.1}
	if short, long := allocations(averaged, "logistic", 10), allocations(averaged, "logistic", 1000); long > short {
		t.Errorf("averaged-gd: %g allocations in 10 steps, %g in 1000", short, long)
	}
	if short, long := allocations(&method.Smoothing{}, "lasso", 1), allocations(&method.Smoothing{}, "lasso", 1e-4); long > short {
		t.Errorf("smoothing: %g allocations in a short solve, %g in a long one", short, long)
	}
}
