package worker

import (
	"errors"
	"testing"

	"github.com/richardson/richardson/internal/tasks"
)

// A task's lane is checked by its Program, so its arguments must name no other.
func TestATaskRunsOnlyTheProgramOfItsLane(t *testing.T) {
	for _, c := range []struct {
		lane string
		argv []string
	}{{"", []string{"sh"}}, {"", []string{""}}, {"solver", []string{"sh"}}, {"solver", nil}} {
		e := execution{worker: &Worker{}, task: tasks.Task{Program: c.lane, Setting: tasks.Setting{Program: &tasks.Program{Argv: c.argv}}}}
		if _, refused := errors.AsType[permanent](e.compute(t.Context())); !refused {
			t.Errorf("%+v was accepted", c)
		}
	}
}
