//go:build unix

// Package e2e tests the built programs as a user runs them.
package e2e

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/richardson/richardson/internal/aggregate"
)

var binaries, repository string

func TestMain(m *testing.M) {
	status, err := buildAndRun(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 1
	}
	os.Exit(status)
}

func buildAndRun(m *testing.M) (status int, err error) {
	if repository, err = filepath.Abs(".."); err != nil {
		return 0, err
	}
	if binaries, err = os.MkdirTemp("", "richardson-e2e"); err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(binaries)) }()
	build := exec.CommandContext(context.Background(), "go", "build", "-o", binaries, "./cmd/...")
	build.Dir = repository
	if out, err := build.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%w: %s", err, out)
	}
	return m.Run(), nil
}

// user has a folder to work in, which is also the home folder.
type user struct {
	*testing.T
	dir string
	env []string
}

func newUser(t *testing.T) *user {
	dir := t.TempDir()
	return &user{T: t, dir: dir, env: []string{"HOME=" + dir, "PATH=" + binaries + ":" + os.Getenv("PATH")}}
}

func example(name string) string { return filepath.Join(repository, "examples", name) }

func (u *user) check(err error) {
	u.Helper()
	if err != nil {
		u.Fatal(err)
	}
}

func (u *user) write(name, content string) {
	u.check(os.WriteFile(filepath.Join(u.dir, name), []byte(content), 0o600))
}

func (u *user) read(name string) string {
	content, err := os.ReadFile(filepath.Join(u.dir, name))
	u.check(err)
	return string(content)
}

// process is a program that ends with the test at the latest.
type process struct {
	*exec.Cmd
	user   *user
	stdout bytes.Buffer
	stderr *bufio.Scanner
	said   strings.Builder
}

func (u *user) start(program string, args ...string) *process {
	u.Helper()
	ctx, cancel := context.WithTimeout(u.Context(), 4*time.Minute)
	if !filepath.IsAbs(program) {
		program = filepath.Join(binaries, program)
	}
	p := &process{Cmd: exec.CommandContext(ctx, program, args...), user: u}
	p.Dir, p.Env, p.Stdout = u.dir, u.env, &p.stdout
	stderr, err := p.StderrPipe()
	u.check(errors.Join(err, p.Start()))
	p.stderr = bufio.NewScanner(stderr)
	u.Cleanup(func() { cancel(); _ = p.Wait() })
	return p
}

// await reads stderr up to a line that matches, and returns the submatches.
func (p *process) await(pattern string) []string {
	p.user.Helper()
	for wanted := regexp.MustCompile(pattern); p.stderr.Scan(); {
		p.said.WriteString(p.stderr.Text() + "\n")
		if match := wanted.FindStringSubmatch(p.stderr.Text()); match != nil {
			return match
		}
	}
	p.user.Fatalf("%v never said %q:\n%s", p.Args, pattern, &p.said)
	return nil
}

// finish waits for the exit status.
func (p *process) finish(want int) *process {
	p.user.Helper()
	for p.stderr.Scan() {
		p.said.WriteString(p.stderr.Text() + "\n")
	}
	if _ = p.Wait(); p.ProcessState.ExitCode() != want {
		p.user.Fatalf("%v: %v, want exit status %d:\n%s", p.Args, p.ProcessState, want, &p.said)
	}
	return p
}

func (p *process) report() *aggregate.Report {
	p.user.Helper()
	r := &aggregate.Report{}
	p.user.check(json.Unmarshal(p.finish(0).stdout.Bytes(), r))
	return r
}

func (u *user) run(args ...string) *aggregate.Report {
	u.Helper()
	return u.start("coordinator", append([]string{"run", "--json"}, args...)...).report()
}

// sameNumbers demands that all but the execution is equal, to the bit.
func (u *user) sameNumbers(got, want *aggregate.Report) {
	u.Helper()
	encode := func(r aggregate.Report) []byte {
		r.Execution = aggregate.Execution{}
		encoded, err := json.Marshal(r)
		u.check(err)
		return encoded
	}
	if !reflect.DeepEqual(encode(*got), encode(*want)) {
		u.Errorf("the reports differ:\n%.2000s\n%.2000s", encode(*got), encode(*want))
	}
}
