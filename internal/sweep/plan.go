package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/tasks"
)

// MaxTerms limits the sum, over all points and replications, of the runs in each.
const MaxTerms = 4_000_000

// Plan is a sweep's runs and their combinations. The same definition always
// gives the same plan.
type Plan struct {
	*Definition
	ID       string
	Scope    tasks.Key
	Traits   method.Traits
	Curves   []Curve
	Replicas []Replica
}

// Curve is one order at each grid point where it exists.
type Curve struct {
	Order   int
	Weights []float64
	At      []float64
}

// Replica is one replication's items.
type Replica struct {
	Setting   tasks.Setting
	Reference tasks.Item
	// Runs are distinct, and ascending in their knob. For a closed form they are the points themselves.
	Runs []tasks.Item
	// Points[c][i] is curve c at its i-th grid point.
	Points [][]tasks.Item
}

// NewPlan checks a definition, which may have come from anywhere, and plans it.
func NewPlan(d *Definition) (*Plan, error) {
	curves, err := d.curves()
	if err != nil {
		return nil, err
	}
	var hash hasher
	plan := &Plan{Definition: d, Traits: d.Spec.Method.Traits(), Curves: curves}
	unplaced := d.Spec
	unplaced.Data.Path = ""
	plan.ID = string(hash.key(unplaced, d.Source, d.Data, d.Units))[:12]
	plan.Scope = hash.key(d.Source, d.Spec.Problem)
	essential := hash.encode(method.Spec{Kind: d.Spec.Method.Kind, Method: d.Spec.Method.Essential()})
	for r := range d.replications() {
		setting := tasks.Setting{Numerics: method.Version, Data: d.Source, Problem: d.Spec.Problem}
		if d.Source.Recipe != nil {
			setting.Data.Recipe = new(*d.Source.Recipe)
			setting.Data.Recipe.Seed = deriveSeed(*d.Spec.Seed, "data", r)
		}
		reference := tasks.Item{Key: hash.key(tasks.Reference, setting)}
		if setting.Method = essential; plan.Traits.Random {
			setting.Seed = deriveSeed(*d.Spec.Seed, "method", r)
		}
		replica := Replica{Setting: setting, Reference: reference}
		plan.fill(&replica, string(hash.key(setting)))
		plan.Replicas = append(plan.Replicas, replica)
	}
	return plan, hash.err
}

// DataKey is the same for all sweeps that could share a result.
func (d *Definition) DataKey() (tasks.Key, error) {
	var hash hasher
	return hash.key(d.Source), hash.err
}

func (p *Plan) fill(replica *Replica, setting string) {
	runs := map[float64]tasks.Key{}
	for _, curve := range p.Curves {
		points := make([]tasks.Item, len(curve.At))
		for i, at := range curve.At {
			points[i] = tasks.Item{Key: tasks.NewKey(setting, "point", exact(at), strconv.Itoa(curve.Order)), At: at, Order: curve.Order}
			if p.Traits.ClosedForm {
				replica.Runs = append(replica.Runs, points[i])
				continue
			}
			points[i].Weights = curve.Weights
			for _, node := range p.Traits.Knob.Nodes(at, curve.Order) {
				if runs[node] == "" {
					runs[node] = tasks.NewKey(setting, "run", exact(node))
					replica.Runs = append(replica.Runs, tasks.Item{Key: runs[node], At: node})
				}
				points[i].Runs = append(points[i].Runs, runs[node])
			}
		}
		replica.Points = append(replica.Points, points)
	}
	slices.SortStableFunc(replica.Runs, byKnob)
}

func exact(v float64) string { return strconv.FormatFloat(v, 'x', -1, 64) }

// curves validates a complete definition, and lays out its points.
func (d *Definition) curves() ([]Curve, error) {
	spec := &d.Spec
	if err := tasks.CheckFormat("the sweep", d.Format); err != nil {
		return nil, err
	}
	if err := spec.validate(); err != nil {
		return nil, err
	}
	if g := spec.Grid; spec.Orders == nil || spec.Replications == nil || spec.Seed == nil || spec.ShareWork == nil ||
		g.Values == nil && (g.From == nil || g.To == nil || g.PerOctave == nil) {
		return nil, errors.New("the sweep's defaults were not filled in; submit it with `coordinator submit`")
	}
	knob := spec.Method.Traits().Knob
	grid, terms := spec.Grid.points(knob), 0
	var curves []Curve
	for _, order := range spec.Orders {
		curve := Curve{Order: order, Weights: knob.Weights(order)}
		curve.At = slices.DeleteFunc(slices.Clone(grid), func(at float64) bool { return knob.Nodes(at, order) == nil })
		if len(curve.At) == 0 {
			return nil, invalid.Key("orders", "order %d needs a %s that %d divides, and the grid has none; add one, or lower the order",
				order, knob.Symbol, 1<<order)
		}
		if terms += len(curve.At) * (order + 1); terms > MaxTerms/d.replications() {
			return nil, invalid.Key("grid", "the points of all orders and replications hold more than the limit of %d terms; use fewer of one", MaxTerms)
		}
		curves = append(curves, curve)
	}
	return curves, nil
}

// hasher makes keys from values' JSON, and keeps the first error.
type hasher struct{ err error }

func (h *hasher) encode(value any) []byte {
	encoded, err := json.Marshal(value)
	if err != nil && h.err == nil {
		h.err = fmt.Errorf("encode the sweep: %w", err)
	}
	return encoded
}

func (h *hasher) key(values ...any) tasks.Key { return tasks.NewKey(string(h.encode(values))) }
