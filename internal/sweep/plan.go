package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/tasks"
)

// Plan is a sweep's runs and their combinations. The same definition always
// gives the same plan.
type Plan struct {
	*Definition
	ID       string
	Scope    tasks.Key
	Traits   method.Traits
	Curves   []Curve
	Replicas []Replica
	// levels counts those of a search so far.
	levels int
}

// Replica is one replication's items.
type Replica struct {
	Setting   tasks.Setting
	Reference tasks.Item
	// Runs are distinct, and ascending in their knob. For a closed form they are the points themselves.
	Runs []tasks.Item
	// Points[c][i] is curve c at its i-th grid point.
	Points [][]tasks.Item
	// Starts has, for each run that starts from another's answer, that other run.
	Starts map[tasks.Key]tasks.Item
}

// NewPlan checks a definition, which may have come from anywhere, and plans it.
// Where there is a tolerance, the plan is that of the first round.
func NewPlan(d *Definition) (*Plan, error) {
	curves, levels, err := d.curves()
	if err != nil {
		return nil, err
	}
	var hash hasher
	plan := &Plan{Definition: d, Traits: d.Spec.Method.Traits(), Curves: curves, levels: levels}
	unplaced := d.Spec
	unplaced.Data.Path = ""
	plan.ID = string(hash.key(unplaced, d.Source, d.Data, d.Units, d.Program))[:12]
	plan.Scope = hash.key(d.Source, d.Spec.Problem, d.Program)
	return plan, cmp.Or(hash.err, plan.layOut(nil))
}

// DataKey is the same for all sweeps that could share a result.
func (d *Definition) DataKey() (tasks.Key, error) {
	var hash hasher
	if d.Program != nil {
		return hash.key(d.Source, d.Program.Argv), hash.err
	}
	return hash.key(d.Source), hash.err
}

// layOut makes the replicas. earlier is the search's last round, if any.
func (p *Plan) layOut(earlier *Plan) error {
	var hash hasher
	var essential json.RawMessage
	if solver, solves := p.Spec.Method.Method.(method.Solver); solves {
		essential = hash.encode(method.Spec{Kind: p.Spec.Method.Kind, Method: solver.Essential()})
	}
	p.Replicas = make([]Replica, p.replications())
	for r := range p.Replicas {
		replica := &p.Replicas[r]
		if p.Program != nil {
			replica.Setting = p.programSetting(r)
		} else {
			replica.Setting, replica.Reference.Key = p.solverSetting(r, essential, &hash)
		}
		var coarser *Replica
		if earlier != nil && p.Traits.WarmStart {
			coarser = &earlier.Replicas[r]
		}
		p.fill(replica, string(hash.key(replica.Setting)), coarser)
	}
	return hash.err
}

func (p *Plan) solverSetting(replication int, essential json.RawMessage, hash *hasher) (setting tasks.Setting, reference tasks.Key) {
	setting = tasks.Setting{Numerics: method.Version, Data: p.Source, Problem: p.Spec.Problem}
	if p.Source.Recipe != nil {
		setting.Data.Recipe = new(*p.Source.Recipe)
		setting.Data.Recipe.Seed = deriveSeed(*p.Spec.Seed, "data", replication)
	}
	reference = hash.key(tasks.Reference, setting)
	setting.Method = essential
	if p.Traits.Random {
		setting.Seed = deriveSeed(*p.Spec.Seed, "method", replication)
	}
	return setting, reference
}

// fill keeps the runs of coarser, if given, and starts the new ones from its finest.
// A run's start is part of its key, since it decides the last bits of the answer.
func (p *Plan) fill(replica *Replica, setting string, coarser *Replica) {
	runs, start := map[float64]tasks.Key{}, tasks.Item{}
	if coarser != nil {
		replica.Runs, replica.Starts, start = slices.Clone(coarser.Runs), map[tasks.Key]tasks.Item{}, p.Finest(*coarser)
		maps.Copy(replica.Starts, coarser.Starts)
		for _, run := range coarser.Runs {
			runs[run.At] = run.Key
		}
	}
	for _, curve := range p.Curves {
		points := make([]tasks.Item, len(curve.At))
		for i, at := range curve.At {
			point, identity := &points[i], []string{setting, "point", exact(at), strconv.Itoa(curve.Order)}
			if *point = (tasks.Item{At: at, Order: curve.Order}); p.Traits.ClosedForm {
				point.Key = tasks.NewKey(identity...)
				replica.Runs = append(replica.Runs, *point)
				continue
			}
			for _, node := range p.Traits.Knob.Nodes(at, curve.Order) {
				if runs[node] == "" {
					runs[node] = tasks.NewKey(setting, "run", exact(node), string(start.Key))
					if replica.Runs = append(replica.Runs, tasks.Item{Key: runs[node], At: node}); coarser != nil {
						replica.Starts[runs[node]] = start
					}
				}
				point.Runs, identity = append(point.Runs, runs[node]), append(identity, string(runs[node]))
			}
			point.Key, point.Weights = tasks.NewKey(identity...), curve.Weights
		}
		replica.Points = append(replica.Points, points)
	}
	slices.SortStableFunc(replica.Runs, byKnob)
}

func exact(v float64) string { return strconv.FormatFloat(v, 'x', -1, 64) }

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
