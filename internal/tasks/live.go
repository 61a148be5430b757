package tasks

import (
	"context"
	"slices"
	"strings"
	"time"
)

// What is live is rewritten every LiveInterval at least, and vanishes soon after its writer.
const (
	LiveInterval = 2 * time.Second
	liveAge      = 4 * LiveInterval

	workerPrefix      = livePrefix + "worker."
	coordinatorPrefix = livePrefix + "coordinator."
	progressPrefix    = livePrefix + "progress."
)

// Presence is what a worker says of itself.
type Presence struct {
	Name    string `json:"name"`
	Release string `json:"release"`
	Slots   int    `json:"slots"`
	Busy    int    `json:"busy"`
	// Lanes are the tasks that it takes.
	Lanes []Lane `json:"lanes"`
	// Trouble is the latest fault that keeps it from working.
	Trouble string `json:"trouble,omitempty"`
	Left    bool   `json:"left,omitempty"`
}

// Programs returns those that the worker allows.
func (p Presence) Programs() (programs []string) {
	for _, lane := range p.Lanes {
		if lane.Program != "" {
			programs = append(programs, lane.Program)
		}
	}
	return programs
}

// Presences holds the workers, each under a name of its own making.
func (b *Bus) Presences() Table[Presence] { return Table[Presence]{b, liveStream, workerPrefix} }

// Workers returns those that have been heard from lately, by name.
func (b *Bus) Workers(ctx context.Context) ([]Presence, error) {
	rows, err := b.Presences().All(ctx)
	workers := []Presence{}
	for _, row := range rows {
		if row.Unreadable != nil {
			row.Value.Trouble = row.Unreadable.Error()
		}
		if !row.Value.Left {
			workers = append(workers, row.Value)
		}
	}
	slices.SortFunc(workers, func(a, b Presence) int { return strings.Compare(a.Name, b.Name) })
	return workers, err
}

// Pulses holds the name of the leading coordinator, for as long as it lives.
func (b *Bus) Pulses() Table[string] { return Table[string]{b, liveStream, coordinatorPrefix} }

// Progress is how far one stage of a sweep has come.
type Progress struct {
	// Stage is "solving" or "scoring".
	Stage string `json:"stage"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
	// Fraction is of the stage's work, as far as that can be foreseen.
	Fraction float64 `json:"fraction"`
	// Tasks are those of the stage that have not ended, and Lanes are where they go.
	Tasks int    `json:"tasks"`
	Lanes []Lane `json:"lanes,omitempty"`
	// Failed counts the items of all stages that could not be computed. Causes holds the first few reasons.
	Failed int      `json:"failed"`
	Causes []string `json:"causes,omitempty"`
}

// Progresses holds the running sweeps' progress, by id.
func (b *Bus) Progresses() Table[Progress] { return Table[Progress]{b, liveStream, progressPrefix} }
