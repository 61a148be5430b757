//go:build linux

package e2e

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// The benchmarks here take minutes, and fail where a stated limit is passed. Run each with -benchtime 1x.

// peakMB stops a process, and returns its greatest resident size.
func (p *process) peakMB() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
	p.user.check(err)
	kB, err := strconv.ParseFloat(string(peakLine.FindSubmatch(status)[1]), 64)
	p.user.check(err)
	p.signal(syscall.SIGTERM).finish(0)
	return kB * 1024 / 1e6
}

var peakLine = regexp.MustCompile(`VmHWM:\s*(\d+)`)

// tiny is a sweep of one-step solves, a hundred for each replication, each a task of its own.
func tiny(runs int) []string {
	return []string{
		"--method", "smoothing", "--set", "data.generate={rows: 8, columns: 2}", "--set", "method.iterations=1", "--set", "method.restart=false",
		"--set", "grid={from: 1, to: 8, per_octave: 33}", "--set", "orders=0", "--set", "share_work=false", "--set", fmt.Sprint("replications=", runs/100),
	}
}

func BenchmarkManyRuns(b *testing.B) {
	perRun := map[int]float64{}
	for _, runs := range []int{10_000, 100_000} {
		u := newUser(b)
		server, _ := u.serve()
		u.start("worker", "--slots", "2").await("Working")
		r := u.fetch(u.submit(tiny(runs)...))
		peak := server.peakMB()
		perRun[runs] = r.Execution.Seconds / float64(runs)
		b.ReportMetric(perRun[runs]*1e6, fmt.Sprintf("µs/run@%d", runs))
		b.ReportMetric(peak, fmt.Sprintf("MB@%d", runs))
		if u.sameNumbers(r, u.run(tiny(runs)...)); r.Execution.Solved != runs || peak > 500 {
			b.Errorf("%d runs of %d were solved, in %.0f MB", r.Execution.Solved, runs, peak)
		}
	}
	if perRun[100_000] > 2*perRun[10_000] {
		b.Errorf("seconds per run: %v", perRun)
	}
}

func BenchmarkFiftyWorkers(b *testing.B) {
	u, spec := newUser(b), steady(1, 500)
	u.serve()
	for range 50 {
		u.start("worker", "--slots", "1").await("Working")
	}
	r := u.fetch(u.submit(spec...))
	b.ReportMetric(r.Execution.Seconds, "s")
	b.ReportMetric(float64(r.Execution.Retries), "retries")
	if u.sameNumbers(r, u.run(spec...)); len(r.Execution.Workers) != 50 {
		b.Errorf("%d workers took part", len(r.Execution.Workers))
	}
}

// writeNPY writes normal numbers.
func (u *user) writeNPY(name string, rows, columns int) {
	file, err := os.Create(filepath.Join(u.dir, name))
	u.check(err)
	out, rng, row := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1)), make([]float64, columns)
	_, err = fmt.Fprintf(out, "\x93NUMPY\x01\x00\x76\x00%-117s\n", fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", rows, columns))
	for ; rows > 0 && err == nil; rows-- {
		for i := range row {
			row[i] = rng.NormFloat64()
		}
		err = binary.Write(out, binary.LittleEndian, row)
	}
	u.check(errors.Join(err, out.Flush(), file.Close()))
}

func BenchmarkAGibibyteOfData(b *testing.B) {
	u, spec := newUser(b), []string{"--data", "d.npy", "--method", "averaged-gd", "--set", "grid.values=[2, 4]"}
	u.writeNPY("d.npy", 1<<22, 1+32)
	server, _ := u.serve()
	w := u.worker()
	began := time.Now()
	id := u.submit(spec...)
	b.ReportMetric(time.Since(began).Seconds(), "s/submit")
	r := u.fetch(id)
	b.ReportMetric(r.Execution.Seconds, "s/sweep")
	b.ReportMetric(w.peakMB(), "MB/worker")
	b.ReportMetric(server.peakMB(), "MB/coordinator")
	u.sameNumbers(r, u.run(spec...))
}
