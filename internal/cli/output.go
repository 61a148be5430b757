package cli

import (
	"errors"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/report"
	"github.com/richardson/richardson/internal/tasks"
)

// outputFlags say where a report goes.
type outputFlags struct {
	dir  string
	json bool
}

func (o *outputFlags) addTo(flags *pflag.FlagSet) {
	flags.StringVar(&o.dir, "out", "richardson-report", "`folder` for the report")
	flags.BoolVar(&o.json, "json", false, "print the report as JSON, and nothing else")
}

// deliver writes the files, warns on stderr, and prints the result.
func (a *app) deliver(r *aggregate.Report, to outputFlags) error {
	if err := report.Write(to.dir, r); err != nil {
		return failed(err)
	}
	a.warn(r)
	var err error
	if to.json {
		err = report.JSON(a.stdout, r)
	} else {
		err = report.Terminal(a.stdout, r, filepath.Join(to.dir, report.HTMLFile))
	}
	return errors.Join(failed(err), outcome(r))
}

func (a *app) warn(r *aggregate.Report) {
	for _, warning := range r.Warnings {
		a.say(report.Wrap("warning: ", warning))
	}
}

func outcome(r *aggregate.Report) error {
	if r.State == tasks.StateFailed {
		return failed(errors.New("the sweep failed; the warnings say why"))
	}
	return nil
}
