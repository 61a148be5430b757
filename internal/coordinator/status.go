package coordinator

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/richardson/richardson/internal/tasks"
)

// Status is what `status --json` prints of a sweep.
type Status struct {
	ID        string      `json:"id"`
	Name      string      `json:"name"`
	State     tasks.State `json:"state"`
	Submitted time.Time   `json:"submitted"`
	Ended     *time.Time  `json:"ended"`
	Progress  Progress    `json:"progress"`
	// Waiting says why nothing moves, if nothing can.
	Waiting string `json:"waiting"`
	// Error says why a failed sweep has no report.
	Error     string `json:"error"`
	HasReport bool   `json:"has_report"`
}

// Reached says in a few words how far an unfinished sweep has come.
func (s Status) Reached() string {
	if p := s.Progress; p.Stage != "" && !s.HasReport {
		return fmt.Sprintf("%s: %d of %d", p.Stage, p.Done, p.Total)
	}
	return ""
}

// Notes lists what is wrong, each as "Label: text".
func (s Status) Notes() (notes []string) {
	if s.Waiting != "" {
		notes = append(notes, "Waiting: "+s.Waiting)
	}
	if s.Progress.Failed > 0 {
		notes = append(notes, fmt.Sprintf("Failed: %d result(s) could not be computed", s.Progress.Failed))
	}
	for _, cause := range s.Progress.Causes {
		notes = append(notes, "Cause: "+cause)
	}
	if s.Error != "" {
		notes = append(notes, "Error: "+s.Error)
	}
	return notes
}

// scene is what all the sweeps have to work with.
type scene struct {
	workers []tasks.Presence
	led     bool
}

func look(ctx context.Context, bus *tasks.Bus) (scene, error) {
	workers, err := bus.Workers(ctx)
	if err != nil {
		return scene{}, err
	}
	pulse, err := bus.Pulses().Get(ctx, leaderRow)
	return scene{workers: workers, led: pulse.Revision > 0}, err
}

// StatusOf returns one sweep's status.
func StatusOf(ctx context.Context, bus *tasks.Bus, id string) (Status, error) {
	record, err := bus.Record(ctx, id)
	if err != nil {
		return Status{}, err
	}
	s, err := look(ctx, bus)
	if err != nil {
		return Status{}, err
	}
	return s.status(ctx, bus, id, record)
}

// List returns every sweep's status, the oldest first, and the workers that are connected.
func List(ctx context.Context, bus *tasks.Bus) ([]Status, []tasks.Presence, error) {
	s, err := look(ctx, bus)
	if err != nil {
		return nil, nil, err
	}
	rows, err := bus.Records().All(ctx)
	if err != nil {
		return nil, nil, err
	}
	all := []Status{}
	for id, row := range rows {
		if row.Unreadable != nil {
			row.Value = tasks.Record{State: tasks.StateFailed, Error: row.Unreadable.Error()}
		}
		status, err := s.status(ctx, bus, id, row.Value)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, status)
	}
	slices.SortFunc(all, func(a, b Status) int { return cmp.Or(a.Submitted.Compare(b.Submitted), cmp.Compare(a.ID, b.ID)) })
	return all, s.workers, nil
}

func (s scene) status(ctx context.Context, bus *tasks.Bus, id string, record tasks.Record) (Status, error) {
	status := Status{
		ID: id, Name: record.Name, State: record.State, Submitted: record.Submitted, Progress: record.Progress,
		Error: record.Error, HasReport: record.Report != "",
	}
	if !record.Ended.IsZero() {
		status.Ended = &record.Ended
	}
	if record.State == tasks.StateRunning {
		live, err := bus.Progresses().Get(ctx, id)
		if err != nil {
			return status, err
		}
		status.Progress = live.Value
	}
	status.Waiting = s.obstacle(status)
	return status, nil
}

func (s scene) obstacle(status Status) string {
	switch {
	case status.State == tasks.StateUploading:
		return "its upload has not finished; if `submit` was cut off, run it again"
	case !s.led && (status.State.Active() || status.State == tasks.StateDeleting):
		return "no coordinator is running; start `coordinator serve`"
	case !status.State.Active():
		return ""
	case len(s.workers) == 0:
		return "no workers are connected; start `worker`"
	}
	for _, lane := range status.Progress.Lanes {
		if why := s.blocked(lane); why != "" {
			return why
		}
	}
	return ""
}

func (s scene) blocked(lane tasks.Lane) string {
	takers := func(lane tasks.Lane) []tasks.Presence {
		return slices.DeleteFunc(slices.Clone(s.workers), func(w tasks.Presence) bool { return !slices.Contains(w.Lanes, lane) })
	}
	able := takers(lane)
	switch {
	case len(takers(tasks.Lane{Format: lane.Format, Numerics: lane.Numerics})) == 0:
		return fmt.Sprintf("no worker has the coordinator's numerics version %d and format %d (worker %s is release %s); run the same release everywhere",
			lane.Numerics, lane.Format, s.workers[0].Name, s.workers[0].Release)
	case len(able) == 0:
		return fmt.Sprintf("no worker allows the program %q; start one with --allow %[1]q", lane.Program)
	case !slices.ContainsFunc(able, func(w tasks.Presence) bool { return w.Trouble == "" }):
		return fmt.Sprintf("every worker for it is in trouble; %s says: %s", able[0].Name, able[0].Trouble)
	}
	return ""
}

// Watch calls see with a sweep's status now and then, until the sweep has ended, and returns the last.
func Watch(ctx context.Context, bus *tasks.Bus, id string, see func(Status)) (Status, error) {
	const sceneAge = time.Second // listing the workers takes a request for each
	var s scene
	for looked := (time.Time{}); ; {
		record, err := bus.Record(ctx, id)
		if err == nil && time.Since(looked) > sceneAge {
			s, err = look(ctx, bus)
			looked = time.Now()
		}
		if err != nil {
			return Status{}, err
		}
		status, err := s.status(ctx, bus, id, record)
		if err != nil || status.State.Ended() {
			return status, err
		}
		if see(status); !tasks.Pause(ctx, clientPoll) {
			return status, ctx.Err()
		}
	}
}
