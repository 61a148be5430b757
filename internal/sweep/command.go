package sweep

import (
	"cmp"
	"crypto/rand"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/outputs"
	"github.com/richardson/richardson/internal/program"
	"github.com/richardson/richardson/internal/tasks"
)

// maxArgvBytes keeps a task well under the limit on a message.
const maxArgvBytes = 100 << 10

// command returns the method's keys if it is a user's program, and else nil.
func (s *Spec) command() *method.Command {
	command, _ := s.Method.Method.(*method.Command)
	return command
}

// validateCommand also settles the axis, which the checks on the grid depend on.
func (s *Spec) validateCommand(c *method.Command) error {
	argv := program.Template(c.Argv)
	if c.Axis == "" && argv.Uses(program.CountMark) && !argv.Uses(program.StepMark) {
		c.Axis = method.CountAxis
	}
	c.Axis = cmp.Or(c.Axis, method.StepAxis)
	if err := argv.Check(markOf(c)); err != nil {
		return invalid.Key("method.argv", "%v", err)
	}
	switch size := len(strings.Join(argv, " ")); {
	case size > maxArgvBytes:
		return invalid.Key("method.argv", "has %d bytes, over the limit of %d; put the script in a file", size, maxArgvBytes)
	case !reflect.ValueOf(s.Data).IsZero():
		return invalid.Key("data", "a command reads its own data; remove the section, and list the program's files in method.files")
	case !reflect.ValueOf(s.Problem).IsZero():
		return invalid.Key("problem", "a command solves its own problem; remove the section")
	case c.Nodes == method.Multiples && c.Axis == method.CountAxis:
		return invalid.Key("method.nodes", "a count always halves: n, n/2, n/4, …; remove the key")
	case c.Nodes == method.Multiples && s.Tolerance != nil:
		return invalid.Key("method.nodes", "the search for a tolerance halves h, so it cannot use multiples; remove the key")
	}
	_, err := duration("method.timeout", c.Timeout)
	return cmp.Or(err, knobOf(c).Check("method."))
}

func markOf(c *method.Command) string {
	if c.Axis == method.CountAxis {
		return program.CountMark
	}
	return program.StepMark
}

func knobOf(c *method.Command) outputs.Knob {
	return outputs.Knob{Name: c.Traits().Knob.Symbol, Axis: c.Axis, Powers: c.Power}
}

// resolveCommand reads the program and its files, whose paths are relative to dir.
func resolveCommand(spec *Spec, dir string, chosenOrders bool) (*Definition, tasks.Content, error) {
	c := spec.command()
	if spec.Tolerance != nil || c.Axis == method.CountAxis {
		c.Nodes = method.Doubling
	}
	c.Nodes, c.Timeout = cmp.Or(c.Nodes, method.Multiples), cmp.Or(c.Timeout, unlimited)
	if err := spec.completeGrid(c.Span()); err != nil {
		return nil, nil, err
	}
	if knob := c.Traits().Knob; !chosenOrders && spec.Tolerance == nil {
		grid := spec.Grid.points(knob)
		spec.Orders = slices.DeleteFunc(spec.Orders, func(order int) bool {
			return !slices.ContainsFunc(grid, func(at float64) bool { return knob.Nodes(at, order) != nil })
		})
	}
	bundle, err := program.Load(c.Argv, dir, c.Files)
	if err != nil {
		return nil, nil, err
	}

	d := &Definition{Format: tasks.Format, Program: &tasks.Program{Argv: bundle.Argv, Mark: markOf(c), Installed: bundle.Installed}}
	if c.Reuse != nil && *c.Reuse && bundle.Unknown != "" {
		d.Warnings = append(d.Warnings, "No run is reused, because "+bundle.Unknown+". List all that the program reads in method.files.")
	}
	if c.Reuse = new((c.Reuse == nil || *c.Reuse) && bundle.Unknown == ""); !*c.Reuse {
		d.Program.Installed, d.Program.Nonce = "", rand.Text()
	}
	content := tasks.Content(func(w io.Writer) error { return program.Pack(w, bundle.Files) })
	d.Spec = *spec
	d.Source.Blob, err = content.Name()
	return d, content, err
}

// Programs lists what a worker must allow to run the sweep.
func (d *Definition) Programs() []string {
	if d.Program == nil {
		return nil
	}
	return d.Program.Argv[:1]
}

// OutputKnob says how a program's outputs are extrapolated.
func (d *Definition) OutputKnob() outputs.Knob { return knobOf(d.Spec.command()) }

// programSetting gives each replication a seed that any language's generator takes: 1 to 2³¹−1.
func (p *Plan) programSetting(replication int) tasks.Setting {
	const seeds = 1<<31 - 1
	seed := 1 + (deriveSeed(*p.Spec.Seed, "program", 0)%seeds+uint64(replication))%seeds
	return tasks.Setting{Numerics: method.Version, Data: p.Source, Program: p.Program, Seed: seed}
}

// Unshared returns the plan with keys that no other sweep has, for when a worker's
// copy of the program turns out to be another than the one that the keys stand for.
func (p *Plan) Unshared(nonce string) (*Plan, error) {
	next, definition := *p, *p.Definition
	next.Definition, definition.Program = &definition, &tasks.Program{Argv: p.Program.Argv, Mark: p.Program.Mark, Nonce: nonce}
	definition.Warnings = append(slices.Clone(p.Warnings),
		"A worker's copy of "+invalid.Quote(p.Program.Argv[0])+" differs from the submitter's, so no run is shared with other sweeps.")
	return &next, next.layOut(nil)
}
