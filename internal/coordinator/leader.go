package coordinator

import (
	"context"
	"errors"
	"time"

	"github.com/richardson/richardson/internal/tasks"
)

const (
	leaderRow = "coordinator"
	// maxLeaderLease keeps a long lease on tasks from delaying a takeover.
	maxLeaderLease = 10 * time.Second
	minLeaderLease = time.Second
)

var errDeposed = errors.New("the lease ran out, or another coordinator took it")

func (s *Service) leaderLease() time.Duration {
	return min(max(s.Lease, minLeaderLease), maxLeaderLease)
}

// campaign waits until the lease is free, or has gone unrenewed for its length by
// this process's own clock, and returns the term that it then begins.
func (s *Service) campaign(ctx context.Context, seize bool) (term uint64, err error) {
	var revision uint64
	var since time.Time
	for told := false; ; told = true {
		lead, err := s.Bus.Leaderships().Update(ctx, leaderRow, func(row *tasks.Row[tasks.Leadership]) bool {
			if row.Revision != revision {
				revision, since = row.Revision, time.Now()
			}
			if held := row.Value.Holder; !seize && held != "" && held != s.id && time.Since(since) < row.Value.Lease {
				return false
			}
			row.Value = tasks.Leadership{Holder: s.id, Term: row.Value.Term + 1, Lease: s.leaderLease()}
			return true
		})
		if err != nil || lead.Holder == s.id {
			return lead.Term, err
		}
		if !told {
			s.Log.Info().Str("leader", lead.Holder).Msg("Standing by")
		}
		if !tasks.Pause(ctx, minLeaderLease/4) {
			return 0, ctx.Err()
		}
	}
}

// hold renews the lease until ctx ends or the lease is lost. No safety rests on its
// timing: a deposed leader's writes are refused, or repeat what its successor does.
func (s *Service) hold(ctx context.Context, term uint64) error {
	lease := s.leaderLease()
	for {
		renewing, cancel := context.WithTimeout(ctx, lease)
		lead, err := s.Bus.Leaderships().Update(renewing, leaderRow, func(row *tasks.Row[tasks.Leadership]) bool { return row.Value.Term == term })
		if err == nil && lead.Term == term {
			err = s.Bus.Pulses().Put(renewing, leaderRow, s.id)
		}
		late := renewing.Err() != nil
		cancel()
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case late || err == nil && lead.Term != term:
			return errDeposed
		case err != nil:
			return err
		}
		tasks.Pause(ctx, min(lease/4, tasks.LiveInterval))
	}
}

// resign spares a standby the wait for the lease to run out.
func (s *Service) resign(ctx context.Context, term uint64) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if _, err := s.Bus.Leaderships().Update(ctx, leaderRow, func(row *tasks.Row[tasks.Leadership]) bool {
		row.Value.Holder = ""
		return row.Value.Term == term
	}); err != nil {
		s.Log.Debug().Err(err).Msg("The lease is left to run out")
	}
}
