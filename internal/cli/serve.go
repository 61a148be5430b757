package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/coordinator"
	"github.com/richardson/richardson/internal/tasks"
)

func (a *app) clusterCommands() []*cobra.Command {
	return []*cobra.Command{a.serveCommand(), a.submitCommand(), a.reportCommand()}
}

func (a *app) serveCommand() *cobra.Command {
	var (
		state   stateFolder
		listen  string
		lease   time.Duration
		exposed bool
	)
	cmd := &cobra.Command{
		Use:     "serve",
		Short:   "Run a NATS server, and coordinate the sweeps submitted to it",
		Example: "  coordinator serve --listen 127.0.0.1:4222 --state /var/lib/richardson",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			listener, err := parseListener(listen, exposed)
			if err != nil {
				return err
			}
			if lease < 100*time.Millisecond {
				return fmt.Errorf("--lease %s is too short for heartbeats; use 100ms or more", lease)
			}
			dir, err := state.sub("server")
			if err != nil {
				return err
			}
			store, err := broker.Lock(dir)
			if errors.Is(err, broker.ErrInUse) {
				return failed(fmt.Errorf("%w; stop that coordinator, or choose another --state", err))
			}
			if err != nil {
				return err
			}
			return failed(errors.Join(a.serve(cmd.Context(), store, listener, lease), store.Release()))
		},
	}
	state.addFlag(cmd.Flags())
	cmd.Flags().StringVar(&listen, "listen", "127.0.0.1:4222", "`host:port` for workers and submitters; port 0 takes a free one")
	cmd.Flags().DurationVar(&lease, "lease", tasks.DefaultLease, "how long a silent worker keeps a task")
	cmd.Flags().BoolVar(&exposed, "allow-unauthenticated", false, "listen beyond loopback, though anyone who connects can read and change everything")
	return cmd
}

func (a *app) serve(ctx context.Context, store *broker.Store, listener broker.Listener, lease time.Duration) error {
	server, err := broker.Start(store, &listener, a.log)
	if err != nil {
		return err
	}
	defer server.Stop()
	bus, err := tasks.SetUp(ctx, server.Conn, lease)
	if err == nil {
		a.log.Info().Str("url", server.URL()).Str("state", store.Dir).Msg("Serving")
		err = coordinator.Serve(ctx, bus, a.log)
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func parseListener(address string, exposed bool) (broker.Listener, error) {
	host, digits, err := net.SplitHostPort(address)
	port, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil {
		return broker.Listener{}, fmt.Errorf("--listen %q is not HOST:PORT; write it like 127.0.0.1:4222", address)
	}
	if host != "localhost" && !net.ParseIP(host).IsLoopback() && !exposed {
		return broker.Listener{}, fmt.Errorf(
			"--listen %s is open to other machines, and there is no authentication; use 127.0.0.1, or on a network you trust add --allow-unauthenticated", address)
	}
	return broker.Listener{Host: host, Port: int(port)}, nil
}
