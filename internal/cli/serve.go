package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/broker"
	"github.com/richardson/richardson/internal/coordinator"
	"github.com/richardson/richardson/internal/httpd"
	"github.com/richardson/richardson/internal/tasks"
)

type serveFlags struct {
	state           stateFolder
	remote          remoteFlags
	listen, secrets string
	http            listenFlags
	layout          tasks.Layout
}

func (a *app) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Coordinate the sweeps that are submitted, on a NATS server of its own or on yours",
		Long: `Coordinate the sweeps that are submitted, on a NATS server of its own or on yours.

With --nats it uses an external server, where further coordinators stand by.`,
		Example: `  coordinator serve --http 127.0.0.1:8080
  coordinator serve --listen 0.0.0.0:4222 --secrets secrets --tls-cert cert.pem --tls-key key.pem
  coordinator serve --nats nats://a:4222,nats://b:4222,nats://c:4222 --password-file secrets/coordinator`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// RICHARDSON_NATS or the config file may be there to point clients at this very server.
			external := cmd.Flags().Changed("nats") || f.remote.URL != "" && f.listen == "" && f.secrets == ""
			if external && (cmd.Flags().Changed("listen") || cmd.Flags().Changed("secrets")) {
				return errors.New("--listen and --secrets are for the embedded server, and --nats for an external one; leave one out")
			}
			return a.serve(cmd.Context(), &f, external)
		},
	}
	flags := cmd.Flags()
	f.state.addFlag(flags)
	f.remote.addTo(flags)
	f.http.addTo(flags)
	flags.StringVar(&f.listen, "listen", "", "`host:port` of the embedded server; port 0 takes a free one (default "+defaultAddress+")")
	flags.StringVar(&f.secrets, "secrets", "", "`folder` of the embedded server's passwords, as 'coordinator secrets' writes it")
	flags.DurationVar(&f.layout.Lease, "lease", tasks.DefaultLease, "how long a silent worker keeps a task")
	flags.IntVar(&f.layout.Replicas, "replicas", 0, "copies of the state on an external server (default 3 in a cluster, else 1)")
	return cmd
}

func (a *app) serve(ctx context.Context, f *serveFlags, external bool) error {
	if f.layout.Lease < 100*time.Millisecond {
		return fmt.Errorf("--lease %s is too short for heartbeats; use 100ms or more", f.layout.Lease)
	}
	if f.layout.Replicas < 0 || f.layout.Replicas > 5 || f.layout.Replicas > 1 && !external {
		return fmt.Errorf("--replicas %d is out of range; use 1 to 5 with --nats, or leave it out", f.layout.Replicas)
	}
	a.becomeService()
	service := &coordinator.Service{Name: processName(), Lease: f.layout.Lease, Embedded: !external, Log: a.log}
	cluster, metrics := httpd.Cluster(f.http.connected), httpd.NewMetrics("richardson_")
	service.Observe = metrics.Observe
	metrics.AddCluster(cluster)
	metrics.Gauge("richardson_leader", "1 if this coordinator leads, 0 if it stands by.", func() int { return map[bool]int{true: 1}[service.Leading()] })
	stop, err := a.startHTTP(ctx, &f.http, httpd.Server{Metrics: metrics, Pages: cluster.Pages()})
	if err != nil {
		return err
	}
	defer stop()
	run := func(ctx context.Context, conn *nats.Conn, url string) (err error) {
		slow := time.AfterFunc(5*time.Second, func() {
			a.log.Warn().Msg("Waiting for JetStream; check that the server has it on, and that a cluster has as many nodes as --replicas")
		})
		service.Bus, err = tasks.SetUp(ctx, conn, f.layout)
		if slow.Stop(); err == nil {
			f.http.bus.Store(service.Bus)
			a.log.Info().Str("url", url).Msg("Serving")
			err = service.Run(ctx)
		}
		if ctx.Err() != nil {
			return nil //nolint:nilerr // a signal is how a service ends
		}
		return err
	}
	if !external {
		return a.serveEmbedded(ctx, f, func(ctx context.Context, server *broker.Server) error { return run(ctx, server.Conn, server.URL()) })
	}
	dialer, err := f.remote.Dialer(tasks.Coordinator)
	if err != nil {
		return err
	}
	return failed(a.persist(ctx, dialer, func(ctx context.Context, conn *nats.Conn) error { return run(ctx, conn, dialer.String()) }))
}

func (a *app) serveEmbedded(ctx context.Context, f *serveFlags, use func(context.Context, *broker.Server) error) (err error) {
	var listener broker.Listener
	if listener.Host, listener.Port, err = f.http.parse("listen", cmp.Or(f.listen, defaultAddress), "secrets", f.secrets != ""); err != nil {
		return err
	}
	if f.secrets != "" {
		if listener.Passwords, err = broker.ReadPasswords(f.secrets); err != nil {
			return err
		}
	}
	if listener.TLS, err = broker.ServerTLS(f.remote.Cert, f.remote.Key); err != nil {
		return fmt.Errorf("--tls-cert and --tls-key: %w", err)
	}
	dir, err := f.state.sub("server")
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
	defer func() { err = errors.Join(err, failed(store.Release())) }()
	a.log.Info().Str("state", store.Dir).Msg("Starting")
	if err = broker.Run(ctx, store, &listener, a.log, use); errors.Is(err, broker.ErrDamaged) {
		err = fmt.Errorf("%w; restore the folder from a backup, or remove %s to carry on with what is left", err, store.SealPath())
	}
	return failed(err)
}

// becomeService suits the process to a long life with a large heap.
func (a *app) becomeService() {
	a.grace.Store(int64(serviceGrace))
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50) // by default, garbage may grow as large as the data or the plans
	}
}

func processName() string {
	host, _ := os.Hostname() // the process id alone still tells processes apart
	return fmt.Sprintf("%s-%d", host, os.Getpid())
}
