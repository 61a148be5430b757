package broker

import (
	"errors"
	"fmt"
	"io"
	"net"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"
)

// ErrUnreachable means that nothing answers, as when a server has yet to start.
var ErrUnreachable = errors.New("no NATS server answers")

// Connect connects to a server that is up, and reconnects for ever after that.
func Connect(url string, log zerolog.Logger) (*nats.Conn, error) {
	conn, err := nats.Connect(url,
		nats.MaxReconnects(-1), nats.ReconnectWait(500*time.Millisecond), nats.PingInterval(10*time.Second), logErrors(log),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn().Err(err).Msg("Lost the NATS server; reconnecting")
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info().Msg("Reconnected to the NATS server") }),
	)
	if _, network := errors.AsType[*net.OpError](err); network || errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%w at %s; start `coordinator serve`, or set --nats", ErrUnreachable, redact(url))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use the NATS server at %s (%s); check --nats", redact(url), redact(err.Error()))
	}
	return conn, nil
}

var userInfo = regexp.MustCompile(`(://|^|,)[^,@/]*@`)

// redact hides the credentials in URLs.
func redact(s string) string { return userInfo.ReplaceAllString(s, "${1}…@") }

// logErrors shows faults that NATS reports in the background, such as a denied subject.
func logErrors(log zerolog.Logger) nats.Option {
	return nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn().Err(err).Msg("NATS") })
}
