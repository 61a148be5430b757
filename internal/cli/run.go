package cli

import (
	"context"
	"fmt"
	"os"
	"runtime"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/coordinator"
	"github.com/richardson/richardson/internal/program"
	"github.com/richardson/richardson/internal/report"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

func (a *app) runCommand() *cobra.Command {
	var spec specFlags
	var local localFlags
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "run [SPEC]",
		Short: "Run a sweep on this machine, and write its report",
		Long: `Run a sweep on this machine, and write its report.

Runs are cached, so a repeated, extended or interrupted sweep solves only what is new.`,
		Example: `  coordinator run --data data.csv --method smoothing
  coordinator run --data data.csv --target label --method averaged-gd --set problem.l2=0.01
  coordinator run examples/lasso.yaml --set 'orders=[0,1,2,3,4]' --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			plan, data, err := spec.plan(cmd.Context(), args)
			if err != nil {
				return err
			}
			for _, name := range plan.Programs() {
				if err := program.Find(name); err != nil {
					return fmt.Errorf("method.argv: %w", err)
				}
			}
			if err := local.check(); err != nil {
				return err
			}
			if err := report.Prepare(output.dir); err != nil {
				return err
			}
			r, err := a.runLocally(cmd.Context(), &local, plan, data)
			if err != nil {
				return failed(err)
			}
			return a.deliver(r, output)
		},
	}
	spec.addTo(cmd.Flags())
	local.addTo(cmd.Flags())
	addRunnerFlags(cmd.Flags(), &local.runner)
	output.addTo(cmd.Flags())
	return cmd
}

func addRunnerFlags(flags *pflag.FlagSet, runner *program.Runner) {
	flags.StringArrayVar(&runner.Pass, "pass-env", nil, "an environment `variable` that users' programs may see; may be repeated")
}

// localFlags set up the cluster inside this process.
type localFlags struct {
	state   stateFolder
	workers int
	limit   byteSize
	cache   broker.Cache
	runner  program.Runner
}

func (f *localFlags) addTo(flags *pflag.FlagSet) {
	f.limit = 2 << 30
	f.state.addFlag(flags)
	flags.IntVar(&f.workers, "workers", runtime.GOMAXPROCS(0), "number of tasks to work on at once")
	flags.Var(&f.limit, "cache-limit", "size to trim the cache to after a run")
}

func (f *localFlags) check() (err error) {
	if err := checkSlots("workers", f.workers); err != nil {
		return err
	}
	if f.cache.Dir, err = f.state.sub("cache"); err != nil {
		return err
	}
	if err := os.MkdirAll(f.cache.Dir, 0o700); err != nil {
		return fmt.Errorf("cannot keep state in %s; choose another --state: %w", f.cache.Dir, err)
	}
	return nil
}

func (a *app) runLocally(ctx context.Context, f *localFlags, plan *sweep.Plan, data tasks.Content) (*aggregate.Report, error) {
	display := a.newProgress()
	local := coordinator.Local{Cache: f.cache, Workers: f.workers, Allow: plan.Programs(), Runner: f.runner, Log: a.log, Progress: display.update}
	r, err := local.Run(ctx, plan, data)
	display.close()
	if err != nil {
		return nil, err
	}
	a.trimCache(f)
	return r, nil
}

func (a *app) trimCache(f *localFlags) {
	removed, err := f.cache.Trim(int64(f.limit))
	if err != nil {
		a.log.Warn().Err(err).Msg("The cache may be over its limit")
	}
	for _, entry := range removed {
		if entry.Size > int64(f.limit) {
			a.log.Warn().Msgf("Results of %s were not kept, being over --cache-limit (%s)", humanize.IBytes(uint64(entry.Size)), &f.limit)
		}
	}
}
