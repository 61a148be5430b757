// Package broker runs the embedded NATS server, keeps its folders, and connects to servers.
package broker

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"
)

// Server is an embedded NATS server with JetStream, and a connection to it.
type Server struct {
	Conn   *nats.Conn
	server *server.Server
}

// Listener is an address for other processes to connect to. Port 0 takes a free one.
type Listener struct {
	Host string
	Port int
}

// Start runs a server on a locked store. Without a listener it opens no port,
// and leaves syncing to the system: a result lost to a power cut is solved again.
func Start(store *Store, listener *Listener, log zerolog.Logger) (*Server, error) {
	options := &server.Options{JetStream: true, StoreDir: store.Dir, NoSigs: true, DontListen: true, DisableJetStreamBanner: true}
	if listener != nil {
		options.DontListen, options.SyncAlways = false, true
		options.Host, options.Port = listener.Host, listener.Port
		if listener.Port == 0 {
			options.Port = server.RANDOM_PORT
		}
	}
	embedded, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("start NATS: %w", err)
	}
	logger := &serverLog{log: log}
	embedded.SetLogger(logger, false, false)
	embedded.Start()
	s := &Server{server: embedded}
	// Start returns once the listener is bound or has failed.
	if fatal := logger.fatal.Load(); fatal != nil {
		err = errors.New(*fatal)
	} else if !embedded.ReadyForConnections(time.Minute) {
		err = errors.New("it did not become ready in a minute")
	} else {
		s.Conn, err = nats.Connect("", nats.InProcessServer(embedded), nats.Timeout(time.Minute), logErrors(log))
	}
	if err != nil {
		s.Stop()
		return nil, fmt.Errorf("start NATS: %w", err)
	}
	return s, nil
}

// URL is where other processes connect.
func (s *Server) URL() string { return s.server.ClientURL() }

// Stop writes out what has been sent, and stops the server.
func (s *Server) Stop() {
	if s.Conn != nil {
		_ = s.Conn.FlushTimeout(200 * time.Millisecond) // what is lost is solved again
		s.Conn.Close()
	}
	s.server.Shutdown()
	s.server.WaitForShutdown()
}

// serverLog passes on the server's errors, and keeps the one that stopped it.
type serverLog struct {
	log   zerolog.Logger
	fatal atomic.Pointer[string]
}

func (l *serverLog) Noticef(format string, v ...any) { l.log.Trace().Msgf("NATS: "+format, v...) }
func (l *serverLog) Tracef(format string, v ...any)  { l.Noticef(format, v...) }
func (l *serverLog) Debugf(format string, v ...any)  { l.Noticef(format, v...) }
func (l *serverLog) Warnf(format string, v ...any)   { l.log.Debug().Msgf("NATS: "+format, v...) }
func (l *serverLog) Errorf(format string, v ...any)  { l.log.Warn().Msgf("NATS: "+format, v...) }
func (l *serverLog) Fatalf(format string, v ...any)  { l.fatal.Store(new(fmt.Sprintf(format, v...))) }
