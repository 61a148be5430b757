package coordinator

import (
	"context"
	"errors"
	"strconv"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/program"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/worker"
)

// Local is a whole cluster in this process: a server with no port, and workers of one slot.
type Local struct {
	Cache   broker.Cache
	Workers int
	// Allow lists the users' programs that the workers may run.
	Allow    []string
	Runner   program.Runner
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
	use := func(ctx context.Context, server *broker.Server) error {
		bus, err := tasks.SetUp(ctx, server.Conn, tasks.Layout{Lease: tasks.DefaultLease, Private: true})
		if err == nil {
			err = errors.Join(bus.Open(ctx, worker.Lanes(l.Allow)), upload(ctx, bus, uploads(plan, data)))
		}
		if err == nil {
			report, err = l.drive(ctx, bus, plan)
		}
		return err
	}
	if err = broker.Run(ctx, store, nil, l.Log, use); errors.Is(err, broker.ErrDamaged) {
		l.Log.Warn().Msgf("Solving afresh, because %v", err)
		if err = store.Empty(); err == nil {
			err = broker.Run(ctx, store, nil, l.Log, use)
		}
	}
	return report, err
}

func (l Local) drive(ctx context.Context, bus *tasks.Bus, plan *sweep.Plan) (report *aggregate.Report, err error) {
	origin, err := bus.Now(ctx)
	if err != nil {
		return nil, err
	}
	group, driving := errgroup.WithContext(ctx)
	working, dismiss := context.WithCancel(driving)
	cache := &worker.DataCache{Budget: worker.DefaultMemory}
	cache.Add(plan.Source, plan.Loaded)
	for i := range l.Workers {
		w := &worker.Worker{Name: "local-" + strconv.Itoa(i+1), Slots: 1, Allow: l.Allow, Runner: l.Runner, Bus: bus, Data: cache, Log: l.Log}
		group.Go(func() error { return w.Run(working) })
	}
	group.Go(func() (err error) {
		defer dismiss()
		dispatcher := NewDispatcher(bus)
		dispatcher.Slots = func(tasks.Lane) int { return l.Workers + maxWindow/2 } // no other sweep waits
		report, err = dispatcher.Drive(driving, plan, origin, l.Progress)
		return err
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	noted, err := bus.Noted(ctx)
	err = errors.Join(err, forget(ctx, bus, noted))
	if slow := bus.Dismiss(ctx); slow != nil {
		l.Log.Debug().Err(slow).Msg("The server will take a moment to stop")
	}
	return report, err
}
