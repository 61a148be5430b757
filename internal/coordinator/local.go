package coordinator

import (
	"context"
	"errors"
	"strconv"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/worker"
)

// Local is a whole cluster in this process: a server with no port, and workers of one slot.
type Local struct {
	Cache    broker.Cache
	Workers  int
	Log      zerolog.Logger
	Progress func(Progress)
}

// Run drives a sweep on the cache's store for its data.
func (l Local) Run(ctx context.Context, plan *sweep.Plan, data tasks.Content) (report *aggregate.Report, err error) {
	key, err := plan.DataKey()
	if err != nil {
		return nil, err
	}
	store, err := broker.Await(ctx, l.Cache.StoreDir(string(key)), func() {
		l.Log.Info().Msg("Waiting for another run on the same data, whose results this one can reuse. To run beside it, use another --state")
	})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, store.Release()) }()
	server, err := broker.Start(store, nil, l.Log)
	if err != nil {
		return nil, err
	}
	defer server.Stop()
	bus, err := tasks.SetUp(ctx, server.Conn, tasks.DefaultLease)
	if err != nil {
		return nil, err
	}
	// Whatever is queued was left by a run that was interrupted.
	if err := errors.Join(bus.Withdraw(ctx, tasks.EverySweep), Upload(ctx, bus, plan, data)); err != nil {
		return nil, err
	}
	return l.drive(ctx, bus, plan)
}

func (l Local) drive(ctx context.Context, bus *tasks.Bus, plan *sweep.Plan) (report *aggregate.Report, err error) {
	group, ctx := errgroup.WithContext(ctx)
	working, dismiss := context.WithCancel(ctx)
	cache := &worker.DataCache{Budget: worker.DefaultMemory}
	for i := range l.Workers {
		w := &worker.Worker{Name: "local-" + strconv.Itoa(i+1), Slots: 1, Bus: bus, Data: cache, Log: l.Log}
		group.Go(func() error { return w.Run(working) })
	}
	group.Go(func() (err error) {
		defer dismiss()
		report, err = Drive(ctx, bus, plan, l.Progress)
		return err
	})
	err = group.Wait()
	return report, err
}
