package coordinator

import (
	"context"
	"sync"

	"github.com/rs/zerolog"

	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// Serve drives each submitted sweep, those left unfinished included, until ctx ends.
func Serve(ctx context.Context, bus *tasks.Bus, log zerolog.Logger) error {
	records, err := bus.Records(ctx)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	var drivers sync.WaitGroup
	defer drivers.Wait()
	defer cancel()

	// A sweep is ours from its first record until we see the one that ends it.
	ours := map[string]bool{}
	return records.Watch(ctx, tasks.EverySweep, func(record tasks.Record, err error) bool {
		switch {
		case err != nil:
			log.Error().Err(err).Msg("Cannot read a sweep")
		case record.State.Ended():
			delete(ours, record.ID)
		case !ours[record.ID]:
			ours[record.ID] = true
			drivers.Go(func() { conduct(ctx, bus, records, record, log.With().Str("sweep", record.ID).Logger()) })
		}
		return true
	})
}

func conduct(ctx context.Context, bus *tasks.Bus, records tasks.Records, record tasks.Record, log zerolog.Logger) {
	log.Info().Msg("Sweep started")
	record.State = tasks.StateRunning
	err := records.Put(ctx, record)
	if err == nil {
		record.State, record.Report, err = produce(ctx, bus, record)
	}
	if ctx.Err() != nil {
		return // the next coordinator carries on
	}
	if err != nil {
		record.State, record.Error = tasks.StateFailed, err.Error()
	}
	if err := records.Put(ctx, record); err != nil {
		log.Error().Err(err).Msg("Cannot record the sweep's end")
	}
	log.Info().Err(err).Str("state", string(record.State)).Msg("Sweep ended")
}

func produce(ctx context.Context, bus *tasks.Bus, record tasks.Record) (state tasks.State, reportName string, err error) {
	definition := &sweep.Definition{}
	if err := getJSON(ctx, bus, record.Definition, definition); err != nil {
		return "", "", err
	}
	plan, err := sweep.NewPlan(definition)
	if err != nil {
		return "", "", err
	}
	report, err := Drive(ctx, bus, plan, func(Progress) {})
	if err != nil {
		return "", "", err
	}
	reportName, err = putJSON(ctx, bus, report)
	return report.State, reportName, err
}
