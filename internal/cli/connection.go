package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/tasks"
)

const (
	defaultAddress = broker.DefaultAddress
	// clientPatience outlasts an election in a NATS cluster.
	clientPatience = 30 * time.Second
)

// remoteFlags say how to reach a NATS server.
type remoteFlags struct{ broker.Remote }

func (r *remoteFlags) addTo(flags *pflag.FlagSet) {
	flags.StringVar(&r.URL, "nats", "", "`url` of the NATS server, or several with commas (default the embedded one's, "+defaultAddress+")")
	flags.StringVar(&r.PasswordFile, "password-file", "", "`file` that holds the NATS password")
	flags.StringVar(&r.User, "user", "", "NATS user `name` (default coordinator, submitter or worker, as suits the command)")
	flags.StringVar(&r.Creds, "creds", "", "NATS credentials `file`, for a server that uses JWTs")
	flags.StringVar(&r.CA, "tls-ca", "", "`file` of the authority that signed the NATS server's certificate; demands TLS")
	flags.StringVar(&r.Cert, "tls-cert", "", "`file` of this process's own certificate for NATS")
	flags.StringVar(&r.Key, "tls-key", "", "`file` of that certificate's key")
}

// denial marks the cause with which a connection's context ends.
type denial struct{ error }

// connect lasts as long as use, whose context ends if the server denies the role anything.
func (a *app) connect(ctx context.Context, dialer broker.Dialer, use func(context.Context, *nats.Conn) error) error {
	ctx, deny := context.WithCancelCause(ctx)
	defer deny(nil)
	conn, err := dialer.Connect(a.log, func(err error) { deny(denial{err}) })
	if err != nil {
		return err
	}
	defer conn.Close()
	err = use(ctx, conn)
	if denied, ok := errors.AsType[denial](context.Cause(ctx)); ok {
		return denied.error
	}
	if conn.IsConnected() {
		_ = conn.FlushTimeout(time.Second) // what is lost is done again
	}
	return err
}

// persist connects a service, which may start before its server or its coordinator.
func (a *app) persist(ctx context.Context, dialer broker.Dialer, use func(context.Context, *nats.Conn) error) error {
	for told := false; ; told = true {
		err := a.connect(ctx, dialer, use)
		if ctx.Err() == nil && !errors.Is(err, broker.ErrUnreachable) && !errors.Is(err, tasks.ErrNotSetUp) {
			return err
		}
		if !told && ctx.Err() == nil {
			a.log.Warn().Msgf("Waiting: %v", err)
		}
		if !tasks.Pause(ctx, 250*time.Millisecond) {
			return nil
		}
	}
}

// usage marks an error inside withBus as the user's.
type usage struct{ error }

// withBus connects a submitter for the length of use.
func (a *app) withBus(ctx context.Context, remote *remoteFlags, use func(context.Context, *tasks.Bus) error) error {
	dialer, err := remote.Dialer(tasks.Submitter)
	if err != nil {
		return err
	}
	a.interrupted.Store(new(fmt.Sprintf("Interrupted. A sweep that was accepted carries on at %s.", dialer)))
	err = a.connect(ctx, dialer, func(ctx context.Context, conn *nats.Conn) error {
		bus, err := tasks.Attach(ctx, conn, clientPatience)
		if err != nil {
			return err
		}
		return use(ctx, bus)
	})
	if _, theirs := errors.AsType[usage](err); theirs || errors.Is(err, tasks.ErrNoSweep) {
		return err
	}
	return failed(err)
}
