// Package brokertest gives a test a real NATS server of its own.
package brokertest

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/tasks"
)

// Start runs a server, with no port, until the test ends.
func Start(t testing.TB, lease time.Duration) (*tasks.Bus, *nats.Conn) {
	t.Helper()
	store, err := broker.Lock(filepath.Join(t.TempDir(), "store"))
	if err != nil {
		t.Fatal(err)
	}
	server, err := broker.Start(store, nil, zerolog.Nop())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		server.Stop()
		if err := store.Release(); err != nil {
			t.Error(err)
		}
	})
	bus, err := tasks.SetUp(t.Context(), server.Conn, lease)
	if err != nil {
		t.Fatal(err)
	}
	return bus, server.Conn
}
