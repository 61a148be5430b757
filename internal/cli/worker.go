package cli

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/httpd"
	"github.com/richardson/richardson/internal/program"
	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/worker"
)

type workerFlags struct {
	worker.Worker
	remote remoteFlags
	http   listenFlags
	memory byteSize
}

func (a *app) workerCommand() *cobra.Command {
	f := &workerFlags{memory: worker.DefaultMemory}
	cmd := &cobra.Command{
		Use:     "worker",
		Short:   "Work on a coordinator's tasks until stopped",
		Example: "  worker --nats nats://127.0.0.1:4222 --slots 4",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.work(cmd.Context(), f) },
	}
	flags := cmd.Flags()
	f.remote.addTo(flags)
	f.http.addTo(flags)
	flags.IntVar(&f.Slots, "slots", runtime.GOMAXPROCS(0), "number of tasks to work on at once")
	flags.StringVar(&f.Name, "name", "", "name in reports (default host-pid)")
	flags.StringArrayVar(&f.Allow, "allow", nil, "a `program` that sweeps may run here, as their specs name it; may be repeated")
	addRunnerFlags(flags, &f.Runner)
	flags.DurationVar(&f.SaveEvery, "save-every", worker.DefaultSaveEvery, "how often a long solve saves its state")
	flags.Var(&f.memory, "data-memory", "memory for data sets kept between tasks")
	return cmd
}

func (f *workerFlags) check() error {
	const longestName = 200
	switch {
	case f.SaveEvery < 10*time.Millisecond:
		return fmt.Errorf("--save-every %s would leave no time for work; use 10ms or more", f.SaveEvery)
	case len(f.Name) > longestName:
		return fmt.Errorf("--name has %d bytes; use at most %d", len(f.Name), longestName)
	case slices.Contains(f.Allow, ""):
		return fmt.Errorf("--allow %q names no program; leave it out", "")
	}
	return checkSlots("slots", f.Slots)
}

func (a *app) work(ctx context.Context, f *workerFlags) error {
	if err := f.check(); err != nil {
		return err
	}
	dialer, err := f.remote.Dialer(tasks.Worker)
	if err != nil {
		return err
	}
	f.Allow = program.Allowed(f.Allow)
	a.becomeService()
	w, metrics := &f.Worker, httpd.NewMetrics("richardson_worker_")
	w.Name, w.Log, w.Data, w.Observe = cmp.Or(w.Name, processName()), a.log, &worker.DataCache{Budget: int64(f.memory)}, metrics.Observe
	metrics.Gauge("richardson_worker_slots", "Tasks that this worker can hold.", func() int { return w.Slots })
	metrics.Gauge("richardson_worker_busy_slots", "Tasks that this worker holds.", w.Busy)
	stop, err := a.startHTTP(ctx, &f.http, httpd.Server{Metrics: metrics})
	if err != nil {
		return err
	}
	defer stop()
	return failed(a.persist(ctx, dialer, func(ctx context.Context, conn *nats.Conn) (err error) {
		if w.Bus, err = tasks.Attach(ctx, conn, 0); err != nil {
			return err
		}
		f.http.bus.Store(w.Bus)
		ctx, cancel := context.WithCancel(ctx)
		var announcing sync.WaitGroup
		defer announcing.Wait()
		defer cancel()
		announcing.Go(func() { w.Announce(ctx, version()) })
		a.log.Info().Str("name", w.Name).Int("slots", w.Slots).Msg("Working")
		return w.Run(ctx)
	}))
}
