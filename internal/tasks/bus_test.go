package tasks_test

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/richardson/richardson/internal/broker/brokertest"
	"github.com/richardson/richardson/internal/tasks"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func store(t *testing.T, bus *tasks.Bus, scope, key tasks.Key, outcome tasks.Outcome, vectors tasks.Vectors) {
	t.Helper()
	w := bus.Writer(scope)
	check(t, w.Put(t.Context(), key, outcome, vectors))
	check(t, w.Flush(t.Context()))
}

func TestTheFirstResultStandsWhateverItsSize(t *testing.T) {
	bus, _ := brokertest.Start(t, time.Minute)
	for key, length := range map[tasks.Key]int{"small": 3, "large": 300_000} {
		want := tasks.Vectors{X: slices.Repeat([]float64{1.0 / 3}, length), State: []float64{2}}
		store(t, bus, "s", key, tasks.Outcome{Status: "ok", Provenance: tasks.Provenance{Worker: "first"}}, want)
		store(t, bus, "s", key, tasks.Outcome{Status: "ok", Provenance: tasks.Provenance{Worker: "second"}}, tasks.Vectors{X: []float64{9}})
		got, err := bus.Vectors(t.Context(), "s", key)
		check(t, err)
		known, feed, err := bus.Follow(t.Context(), "s")
		check(t, err)
		feed.Stop()
		if !reflect.DeepEqual(got, want) || known[key].Worker != "first" {
			t.Errorf("%s: %d numbers from %q", key, len(got.X), known[key].Worker)
		}
	}
}

func TestAFeedSkipsOldFailuresAndOtherScopes(t *testing.T) {
	bus, _ := brokertest.Start(t, time.Minute)
	store(t, bus, "s", "a", tasks.Outcome{Status: tasks.Failed}, tasks.Vectors{})
	known, feed, err := bus.Follow(t.Context(), "s")
	check(t, err)
	defer feed.Stop()
	store(t, bus, "other", "b", tasks.Outcome{Status: "ok"}, tasks.Vectors{})
	store(t, bus, "s", "a", tasks.Outcome{Status: "ok"}, tasks.Vectors{})
	if key, outcome, err := feed.Next(t.Context()); len(known) != 0 || key != "a" || outcome.Status != "ok" || err != nil {
		t.Errorf("known %v, then %s %+v %v", known, key, outcome, err)
	}
}

func TestBlobsRoundTrip(t *testing.T) {
	bus, _ := brokertest.Start(t, time.Minute)
	for _, size := range []int{0, 1, 8 << 20, 17 << 20} {
		want := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{}).Read(want)
		name, err := bus.PutBytes(t.Context(), want)
		check(t, err)
		if got, err := bus.GetBytes(t.Context(), name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%d bytes came back as %d: %v", size, len(got), err)
		}
	}
}

func TestASilentWorkerLosesItsTask(t *testing.T) {
	bus, _ := brokertest.Start(t, 100*time.Millisecond)
	check(t, bus.Send(t.Context(), []tasks.Task{{Sweep: "gone"}, {Sweep: "kept"}}))
	check(t, bus.Withdraw(t.Context(), "gone"))
	queue, err := bus.Queue(t.Context())
	check(t, err)
	for attempt := 1; attempt <= 2; attempt++ {
		delivery, err := queue.Next(t.Context())
		check(t, err)
		if delivery.Sweep != "kept" || delivery.Attempt != attempt || delivery.Unreadable != nil {
			t.Fatalf("%+v", delivery)
		}
	}
}

func TestNewerFormatsAreRefused(t *testing.T) {
	bus, conn := brokertest.Start(t, time.Minute)
	js, err := jetstream.New(conn)
	check(t, err)
	_, err = js.Publish(t.Context(), "richardson.task.x", []byte(`{"format": 2, "items": "of a new shape"}`))
	check(t, err)
	queue, err := bus.Queue(t.Context())
	check(t, err)
	delivery, err := queue.Next(t.Context())
	check(t, err)

	stream, err := js.Stream(t.Context(), "RICHARDSON_RESULTS")
	check(t, err)
	config := stream.CachedInfo().Config
	config.Metadata["richardson_format"] = "2"
	_, err = js.UpdateStream(t.Context(), config)
	check(t, err)
	_, setUp := tasks.SetUp(t.Context(), conn, time.Minute)
	_, attach := tasks.Attach(t.Context(), conn)
	for _, err := range []error{delivery.Unreadable, setUp, attach} {
		if err == nil || !strings.Contains(err.Error(), "has format 2, and this program reads up to 1; upgrade it") {
			t.Errorf("got %v", err)
		}
	}
}
