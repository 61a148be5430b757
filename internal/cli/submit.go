package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/coordinator"
	"github.com/richardson/richardson/internal/report"
	"github.com/richardson/richardson/internal/tasks"
)

func natsFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("nats", defaultNATS, "`url` of the NATS server")
}

// withBus connects to a coordinator's server for the length of use.
func (a *app) withBus(ctx context.Context, url string, use func(*tasks.Bus) error) error {
	conn, err := broker.Connect(url, a.log)
	if err != nil {
		return failed(err)
	}
	defer conn.Close()
	bus, err := tasks.Attach(ctx, conn)
	if err != nil {
		return failed(err)
	}
	return use(bus)
}

func (a *app) submitCommand() *cobra.Command {
	var spec specFlags
	cmd := &cobra.Command{
		Use:     "submit [SPEC]",
		Short:   "Send a sweep and its data to a coordinator, and print the sweep's id",
		Example: "  coordinator submit examples/lasso.yaml --wait",
		Args:    cobra.MaximumNArgs(1),
	}
	spec.addTo(cmd.Flags())
	url, wait := natsFlag(cmd), cmd.Flags().Bool("wait", false, "return when the sweep has ended")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		plan, data, err := spec.plan(ctx, args)
		if err != nil {
			return err
		}
		return a.withBus(ctx, *url, func(bus *tasks.Bus) error {
			if err := coordinator.Submit(ctx, bus, plan, data); err != nil {
				return failed(err)
			}
			if _, err := fmt.Fprintln(a.stdout, plan.ID); err != nil || !*wait {
				return failed(err)
			}
			r, err := coordinator.Fetch(ctx, bus, plan.ID, true)
			if err != nil {
				return failed(err)
			}
			a.warn(r)
			return outcome(r)
		})
	}
	return cmd
}

func (a *app) reportCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:     "report ID",
		Short:   "Fetch the report of a submitted sweep",
		Example: `  coordinator report "$(coordinator submit examples/lasso.yaml)" --wait`,
		Args:    cobra.ExactArgs(1),
	}
	output.addTo(cmd.Flags())
	url, wait := natsFlag(cmd), cmd.Flags().Bool("wait", false, "wait for the sweep to end")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.withBus(cmd.Context(), *url, func(bus *tasks.Bus) error {
			r, err := coordinator.Fetch(cmd.Context(), bus, args[0], *wait)
			if errors.Is(err, tasks.ErrNoSweep) {
				return err
			}
			if err != nil {
				return failed(err)
			}
			if err := report.Prepare(output.dir); err != nil {
				return err
			}
			return a.deliver(r, output)
		})
	}
	return cmd
}
