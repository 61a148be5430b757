package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/coordinator"
	"github.com/richardson/richardson/internal/report"
	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/text"
)

func (a *app) submitCommand() *cobra.Command {
	var spec specFlags
	var remote remoteFlags
	cmd := &cobra.Command{
		Use:     "submit [SPEC]",
		Short:   "Send a sweep and its data to a coordinator, and print the sweep's id",
		Example: "  coordinator submit examples/lasso.yaml --wait",
		Args:    cobra.MaximumNArgs(1),
	}
	spec.addTo(cmd.Flags())
	remote.addTo(cmd.Flags())
	wait := cmd.Flags().Bool("wait", false, "return when the sweep has ended")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		plan, data, err := spec.plan(cmd.Context(), args)
		if err != nil {
			return err
		}
		return a.withBus(cmd.Context(), &remote, func(ctx context.Context, bus *tasks.Bus) error {
			if err := coordinator.Submit(ctx, bus, plan, data); err != nil {
				return err
			}
			if _, err := fmt.Fprintln(a.stdout, plan.ID); err != nil || !*wait {
				return err
			}
			if _, err := a.await(ctx, bus, plan.ID); err != nil {
				return err
			}
			r, err := coordinator.Fetch(ctx, bus, plan.ID)
			if err != nil {
				return err
			}
			a.warn(r.Warnings)
			return outcome(r)
		})
	}
	return cmd
}

// await shows a sweep's progress, and what holds it up, until it ends. It outlasts any outage.
func (a *app) await(ctx context.Context, bus *tasks.Bus, id string) (coordinator.Status, error) {
	const settled = 2 * time.Second // a worker that has just started is not yet listed
	display := a.newProgress()
	defer display.close()
	var obstacle string
	var since time.Time
	bus.Patience = 0
	return coordinator.Watch(ctx, bus, id, func(s coordinator.Status) {
		if s.Waiting != obstacle {
			obstacle, since = s.Waiting, time.Now()
		}
		if obstacle != "" && !since.IsZero() && time.Since(since) > settled {
			display.close()
			a.log.Warn().Msgf("Waiting: %s", text.Printable(obstacle))
			since = time.Time{}
		}
		if obstacle == "" && s.Progress.Stage != "" {
			display.update(s.Progress)
		}
	})
}

func (a *app) reportCommand() *cobra.Command {
	var output outputFlags
	var remote remoteFlags
	cmd := &cobra.Command{
		Use:     "report ID",
		Short:   "Fetch the report of a submitted sweep",
		Example: `  coordinator report "$(coordinator submit examples/lasso.yaml)" --wait`,
		Args:    oneID,
	}
	output.addTo(cmd.Flags())
	remote.addTo(cmd.Flags())
	wait := cmd.Flags().Bool("wait", false, "wait for the sweep to end")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.withBus(cmd.Context(), &remote, func(ctx context.Context, bus *tasks.Bus) error {
			if *wait {
				if _, err := a.await(ctx, bus, args[0]); err != nil {
					return err
				}
			}
			r, err := coordinator.Fetch(ctx, bus, args[0])
			if err != nil {
				return err
			}
			if err := report.Prepare(output.dir); err != nil {
				return usage{err}
			}
			return a.deliver(r, output)
		})
	}
	return cmd
}
