package dataset

import (
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/table"
)

// Generator is the `data.generate` section of a spec. Rows are Gaussian, and so
// are the weights w of the model behind the target.
type Generator struct {
	// Kind is "regression" (b = aᵀw + noise) or "classification" (logistic labels).
	Kind    string `json:"kind"`
	Rows    *int   `json:"rows"`
	Columns *int   `json:"columns"`
	// Nonzero is how many of the first weights are not 0.
	Nonzero *int `json:"nonzero"`
	// Decay scales column j by j^(−decay).
	Decay float64 `json:"decay"`
	// Noise is the standard deviation of a regression's noise.
	Noise *float64 `json:"noise,omitempty"`
}

// Complete checks the keys and fills in the defaults.
func (g *Generator) Complete() error {
	const prefix = "data.generate."
	if g.Kind == "" {
		g.Kind = "regression"
	}
	if err := invalid.Choice(prefix+"kind", g.Kind, "regression", "classification"); err != nil {
		return err
	}
	fill(&g.Rows, 200)
	fill(&g.Columns, 20)
	fill(&g.Nonzero, *g.Columns)
	if g.Kind == "regression" {
		fill(&g.Noise, 1)
	}
	switch rows, cols := *g.Rows, *g.Columns; {
	case cols < 1 || cols > table.MaxColumns:
		return invalid.Key(prefix+"columns", "%d is out of range; use 1 to %d", cols, table.MaxColumns)
	case rows < 2 || rows > table.MaxCells/cols:
		return invalid.Key(prefix+"rows", "%d is out of range; with %d columns, use 2 to %d", rows, cols, table.MaxCells/cols)
	case *g.Nonzero < 0 || *g.Nonzero > cols:
		return invalid.Key(prefix+"nonzero", "%d is out of range; use 0 to %d, the number of columns", *g.Nonzero, cols)
	case g.Decay < 0:
		return invalid.Key(prefix+"decay", "%g is negative; use 0 or more", g.Decay)
	case g.Noise != nil && g.Kind == "classification":
		return invalid.Key(prefix+"noise", "classification draws its labels from the logistic model; remove the key")
	case g.Noise != nil && (*g.Noise < 0 || *g.Noise > table.MaxMagnitude):
		return invalid.Key(prefix+"noise", "%g is out of range; use 0 to %g", *g.Noise, table.MaxMagnitude)
	}
	return nil
}

func fill[T any](key **T, value T) {
	if *key == nil {
		*key = &value
	}
}

// Draw returns the data for one seed.
func (g Generator) Draw(seed uint64) (*Raw, error) {
	if err := g.Complete(); err != nil {
		return nil, err
	}
	a, err := newDense(*g.Rows, *g.Columns)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 1))
	raw := &Raw{features: a, Summary: Summary{Rows: a.Rows, Target: "y", Notes: []string{"Generated from the seed."}}}
	weights, scales := make([]float64, a.Cols), make([]float64, a.Cols)
	for j := range weights {
		raw.Features, scales[j] = append(raw.Features, "x"+strconv.Itoa(j+1)), math.Pow(float64(j+1), -g.Decay)
		if j < *g.Nonzero {
			weights[j] = rng.NormFloat64()
		}
	}
	b := make([]float64, a.Rows)
	for i := range b {
		for j, scale := range scales {
			a.Row(i)[j] = scale * rng.NormFloat64()
		}
		b[i] = g.observe(floats.Dot(a.Row(i), weights), rng)
	}
	raw.target = numericTarget(b)
	return raw, nil
}

func (g Generator) observe(signal float64, rng *rand.Rand) float64 {
	switch {
	case g.Noise != nil:
		return signal + *g.Noise*rng.NormFloat64()
	case rng.Float64() < 1/(1+math.Exp(-signal)):
		return 1
	}
	return -1
}

// Source says where a worker gets data: from the object store, or by drawing it.
// It never names a path.
type Source struct {
	// Blob is the hash of the encoded data.
	Blob   string  `json:"blob,omitempty"`
	Recipe *Recipe `json:"recipe,omitempty"`
}

// Recipe determines generated data.
type Recipe struct {
	Generator   Generator   `json:"generator"`
	Preparation Preparation `json:"preparation"`
	Seed        uint64      `json:"seed"`
}

// Make draws and prepares the data.
func (r Recipe) Make() (*Prepared, error) {
	raw, err := r.Generator.Draw(r.Seed)
	if err != nil {
		return nil, err
	}
	return raw.Prepare(r.Preparation)
}
