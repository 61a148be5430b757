package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/worker"
)

func (a *app) workerCommand() *cobra.Command {
	host, _ := os.Hostname() // the process id alone still tells workers apart
	w, memory := &worker.Worker{}, byteSize(worker.DefaultMemory)
	cmd := &cobra.Command{
		Use:     "worker",
		Short:   "Work on a coordinator's tasks until stopped",
		Example: "  worker --nats nats://127.0.0.1:4222 --slots 4",
		Args:    cobra.NoArgs,
	}
	url := natsFlag(cmd)
	cmd.Flags().IntVar(&w.Slots, "slots", runtime.GOMAXPROCS(0), "number of tasks to work on at once")
	cmd.Flags().StringVar(&w.Name, "name", "", "name in reports (default host-pid)")
	cmd.Flags().Var(&memory, "data-memory", "memory for data sets kept between tasks")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkSlots("slots", w.Slots); err != nil {
			return err
		}
		if w.Name == "" {
			w.Name = fmt.Sprintf("%s-%d", host, os.Getpid())
		}
		w.Log, w.Data = a.log, &worker.DataCache{Budget: int64(memory)}
		return failed(a.work(cmd.Context(), *url, w))
	}
	return cmd
}

// work waits for the coordinator, which may start later than its workers.
func (a *app) work(ctx context.Context, url string, w *worker.Worker) error {
	for told := false; ; told = true {
		err := a.join(ctx, url, w)
		if ctx.Err() == nil && !errors.Is(err, broker.ErrUnreachable) && !errors.Is(err, tasks.ErrNotSetUp) {
			return err
		}
		if !told && ctx.Err() == nil {
			a.log.Warn().Msgf("Waiting: %v", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(250 * time.Millisecond):
		}
	}
}

func (a *app) join(ctx context.Context, url string, w *worker.Worker) error {
	return a.withBus(ctx, url, func(bus *tasks.Bus) error {
		a.log.Info().Str("name", w.Name).Int("slots", w.Slots).Msg("Working")
		w.Bus = bus
		return w.Run(ctx)
	})
}
