package worker

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/program"
	"github.com/richardson/richardson/internal/tasks"
)

// runProgram runs a user's program for each item. admit has checked the task's Program.
func (e *execution) runProgram(ctx context.Context) error {
	p := e.task.Setting.Program
	if e.task.Program == "" || len(p.Argv) == 0 || p.Argv[0] != e.task.Program {
		return permanent{errors.New("the task would run a program other than the one it was sent for")}
	}
	files, err := e.worker.files.get(ctx, e.worker.Bus, e.task.Setting.Data.Blob)
	for i := 0; i < len(e.task.Items) && err == nil; i++ {
		err = e.runOnce(ctx, e.task.Items[i], files)
	}
	return err
}

func (e *execution) runOnce(ctx context.Context, item tasks.Item, files []program.File) error {
	p := e.task.Setting.Program
	if p.Installed != "" && program.Fingerprint(e.task.Program) != p.Installed {
		message := fmt.Sprintf("worker %s has another copy of the program", e.worker.Name)
		return e.put(ctx, item, tasks.Outcome{Status: tasks.Failed, OtherProgram: true, Message: message}, tasks.Vectors{})
	}
	argv := append([]string{e.task.Program}, program.Template(p.Argv[1:]).Fill(p.Mark, item.At, e.task.Setting.Seed)...)
	result, err := e.worker.Runner.Run(ctx, program.Job{Argv: argv, Files: files, Timeout: p.Timeout})
	if failure, failed := errors.AsType[*program.Failure](err); failed {
		return e.put(ctx, item, tasks.Outcome{Status: tasks.Failed, Message: clip(failure)}, tasks.Vectors{})
	}
	if err != nil {
		return err
	}
	shape, vectors, err := e.worker.Bus.PackPrinted(ctx, e.task.Scope, tasks.Printed{Names: result.Names, Values: result.Values, Digits: result.Digits})
	if err != nil {
		return err
	}
	outcome := tasks.Outcome{Status: tasks.Status(method.OK), Cost: 1, Shape: shape}
	if result.NotFinite > 0 {
		outcome.Status = tasks.Status(method.Diverged)
	}
	return e.put(ctx, item, outcome, vectors)
}

// fileCache keeps the files of the latest program.
type fileCache struct {
	mu    sync.Mutex
	blob  string
	files []program.File
}

func (c *fileCache) get(ctx context.Context, bus *tasks.Bus, blob string) ([]program.File, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.blob == blob {
		return c.files, nil
	}
	archive, err := bus.OpenBlob(ctx, tasks.Uploads, blob)
	if err != nil {
		return nil, err
	}
	files, err := program.Unpack(archive)
	if err != nil {
		return nil, fmt.Errorf("fetch the program's files: %w", err)
	}
	c.blob, c.files = blob, files
	return files, nil
}
