//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// serve starts a coordinator, and points the user's later commands at it.
func (u *user) serve(args ...string) (p *process, address string) {
	p = u.start("coordinator", append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	address = p.await(`url=nats://(\S+)`)[1]
	u.env = append(u.env, "RICHARDSON_NATS="+address)
	return p, address
}

func (u *user) submit(args ...string) (id string) {
	u.Helper()
	out := u.start("coordinator", append([]string{"submit"}, args...)...).finish(0).stdout.String()
	if !regexp.MustCompile(`^[0-9a-f]{12}\n$`).MatchString(out) {
		u.Fatalf("submit printed %q", out)
	}
	return strings.TrimSpace(out)
}

func TestWorkersInOtherProcessesGiveTheSameNumbers(t *testing.T) {
	u := newUser(t)
	u.write("d.csv", measurements(1))
	u.serve()
	for _, name := range []string{"a", "b"} {
		elsewhere := newUser(t)
		elsewhere.env = u.env
		elsewhere.start("worker", "--slots", "1", "--name", name).await("Working")
	}
	for _, spec := range [][]string{{"--data", "d.csv", "--method", "smoothing"}, {example("logistic.yaml"), "--set", "replications=3"}} {
		r := u.start("coordinator", "report", u.submit(append(spec, "--wait")...), "--json").report()
		u.sameNumbers(r, u.run(spec...))
		if !slices.Equal(r.Execution.Workers, []string{"a", "b"}) {
			t.Errorf("workers %q", r.Execution.Workers)
		}
	}
	u.start("coordinator", "report", "no.such.*").finish(2)
}

func TestASweepOutlivesItsCoordinator(t *testing.T) {
	u := newUser(t)
	first, address := u.serve()
	u.start("coordinator", "serve", "--listen", "127.0.0.1:0").finish(1) // the state is taken
	id := u.submit(example("lasso.yaml"))
	u.start("coordinator", "report", id).finish(1) // there is no worker yet
	u.check(first.Process.Kill())
	first.finish(-1)

	worker := u.start("worker")
	worker.await("Waiting")
	second, _ := u.serve("--listen", address)
	u.sameNumbers(u.start("coordinator", "report", id, "--wait", "--json").report(), u.run(example("lasso.yaml")))
	for _, p := range []*process{worker, second} {
		u.check(p.Process.Signal(syscall.SIGTERM))
		p.finish(0)
	}
}

func TestTheServiceUnitsCommandsWork(t *testing.T) {
	u := newUser(t)
	command := func(unit string) []string {
		text, err := os.ReadFile(filepath.Join(repository, "deploy", "systemd", unit))
		u.check(err)
		line := regexp.MustCompile(`(?m)^ExecStart=/usr/local/bin/(.*)$`).FindSubmatch(text)[1]
		return strings.Fields(strings.ReplaceAll(string(line), "${STATE_DIRECTORY}", u.dir))
	}
	serve, work := command("richardson-coordinator.service"), command("richardson-worker.service")
	url := u.start(serve[0], append(serve[1:], "--listen", "127.0.0.1:0")...).await(`url=(\S+)`)[1]
	u.start(work[0], append(work[1:], "--nats", url)...)
	u.submit(example("logistic.yaml"), "--nats", url, "--wait")
}
