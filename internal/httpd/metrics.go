package httpd

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"github.com/richardson/richardson/internal/coordinator"
	"github.com/richardson/richardson/internal/tasks"
)

// Metrics are one process's.
type Metrics struct {
	registry *prometheus.Registry
	seconds  *prometheus.HistogramVec
	retries  prometheus.Counter
}

// NewMetrics returns those of the Go runtime and of tasks, with names that start with the prefix.
func NewMetrics(prefix string) *Metrics {
	m := &Metrics{
		registry: prometheus.NewRegistry(),
		seconds: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: prefix + "task_duration_seconds", Help: "How long finished tasks took.", Buckets: prometheus.ExponentialBuckets(0.001, 4, 13),
		}, []string{"kind"}),
		retries: prometheus.NewCounter(prometheus.CounterOpts{Name: prefix + "task_retries_total", Help: "Earlier deliveries of finished tasks."}),
	}
	m.registry.MustRegister(m.seconds, m.retries, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Observe counts a finished task.
func (m *Metrics) Observe(kind tasks.Kind, took time.Duration, retries int) {
	m.seconds.WithLabelValues(string(kind)).Observe(took.Seconds())
	m.retries.Add(float64(max(retries, 0)))
}

// Gauge adds a value that is read at each scrape.
func (m *Metrics) Gauge(name, help string, value func() int) {
	m.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value()) }))
}

// AddCluster adds the state of the whole cluster, which is read from JetStream at each scrape.
func (m *Metrics) AddCluster(cluster Cluster) {
	m.registry.MustRegister(clusterMetrics{
		cluster: cluster,
		depth:   prometheus.NewDesc("richardson_queue_depth", "Tasks of the running sweeps' present stages that have not ended.", nil, nil),
		sweeps:  prometheus.NewDesc("richardson_sweeps", "Sweeps in each state.", []string{"state"}, nil),
		workers: prometheus.NewDesc("richardson_workers", "Connected workers.", nil, nil),
		slots:   prometheus.NewDesc("richardson_slots", "Slots of the connected workers.", nil, nil),
	})
}

type clusterMetrics struct {
	cluster                       Cluster
	depth, sweeps, workers, slots *prometheus.Desc
}

func (c clusterMetrics) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{c.depth, c.sweeps, c.workers, c.slots} {
		out <- desc
	}
}

func (c clusterMetrics) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	view, err := c.cluster.view(ctx)
	if err != nil {
		out <- prometheus.NewInvalidMetric(c.depth, err)
		return
	}
	gauge := func(desc *prometheus.Desc, value int, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, float64(value), labels...)
	}
	depth, slots, states := 0, 0, map[tasks.State]int{}
	for _, sweep := range view.Sweeps {
		if states[sweep.State]++; sweep.State.Active() {
			depth += sweep.Progress.Tasks
		}
	}
	for _, worker := range view.Workers {
		slots += worker.Slots
	}
	for _, state := range tasks.States {
		gauge(c.sweeps, states[state], string(state))
	}
	gauge(c.depth, depth)
	gauge(c.workers, len(view.Workers))
	gauge(c.slots, slots)
}

type view struct {
	Sweeps  []coordinator.Status
	Workers []tasks.Presence
}

func (c Cluster) view(ctx context.Context) (v view, err error) {
	bus, err := c()
	if err == nil {
		v.Sweeps, v.Workers, err = coordinator.List(ctx, bus)
	}
	return v, err
}
