//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

func TestInstalledFromACloneItNeedsNoCheckout(t *testing.T) {
	if err := exec.CommandContext(t.Context(), "git", "-C", repository, "rev-parse", "HEAD").Run(); err != nil {
		t.Skip("not a git checkout:", err)
	}
	u := newUser(t)
	install := exec.CommandContext(t.Context(), "sh", "-ec", `git clone -q "file://$0" clone; cd clone; go install ./cmd/...; cd ..; rm -rf clone`, repository)
	install.Dir, install.Env = u.dir, append(os.Environ(), "GOBIN="+filepath.Join(u.dir, "bin"))
	if out, err := install.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	u.write("d.csv", measurements(1))
	u.expectRates(u.start(filepath.Join(u.dir, "bin", "coordinator"), "run", "--data", "d.csv", "--method", "smoothing", "--json").report())
	u.start(filepath.Join(u.dir, "bin", "worker"), "--version").finish(0)
}

// These pages' commands need files or servers, and have tests of their own.
var testedApart = []string{"own-program.md", "operations.md", "data.md", "extrapolate.md"}

// Each command in the other pages is run as it stands, but for the whole of `reproduce`, which CI runs.
func TestDocumentedCommandsWork(t *testing.T) {
	u := newUser(t)
	u.write("data.csv", measurements(1))
	u.check(os.Mkdir(filepath.Join(u.dir, "docs"), 0o700))
	u.check(os.Symlink(example(""), filepath.Join(u.dir, "examples")))
	pages, err := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	u.check(err)
	command, count := regexp.MustCompile(`(?m)^(?:go run \./cmd/)?(coordinator .*)$`), 0
	for _, page := range append(pages, filepath.Join(repository, "README.md")) {
		if slices.Contains(testedApart, filepath.Base(page)) {
			continue
		}
		text, err := os.ReadFile(page)
		u.check(err)
		for _, match := range command.FindAllSubmatch(text, -1) {
			if line := string(match[1]); line != "coordinator reproduce" {
				u.start("/bin/sh", "-c", line).finish(0)
				count++
			}
		}
	}
	if count < 3 {
		t.Errorf("found only %d commands", count)
	}
}

func TestEveryExampleRuns(t *testing.T) {
	u := newUser(t)
	specs, err := filepath.Glob(example("*.yaml"))
	u.check(err)
	for _, spec := range specs {
		if r := u.run(spec); r.Best == nil || !r.Best.Objective.Known() {
			t.Errorf("%s: %q", spec, r.Warnings)
		}
	}
}
