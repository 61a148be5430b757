package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/richardson/richardson/internal/invalid"
)

// addSettings makes each flag fall back on RICHARDSON_<FLAG>, then on the config file.
func (a *app) addSettings(root *cobra.Command) {
	config := root.PersistentFlags().String("config", "", "`file` of defaults for flags (default richardson/config.yaml in your config folder)")
	verbose := root.PersistentFlags().BoolP("verbose", "v", false, "log each task")
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := applySettings(cmd, *config); err != nil {
			return err
		}
		level := zerolog.InfoLevel
		if *verbose {
			level = zerolog.DebugLevel
		}
		lines := zerolog.ConsoleWriter{Out: zerolog.SyncWriter(a.stderr), NoColor: true, TimeFormat: time.TimeOnly}
		a.log = zerolog.New(lines).Level(level).With().Timestamp().Logger()
		return nil
	}
}

func applySettings(cmd *cobra.Command, config string) (err error) {
	v := viper.New()
	v.SetEnvPrefix("richardson")
	v.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
	v.AutomaticEnv()
	if config == "" {
		config = v.GetString("config")
	}
	if err := readConfig(v, config); err != nil {
		return err
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed || !v.IsSet(flag.Name) || err != nil {
			return
		}
		values := []string{v.GetString(flag.Name)}
		if values[0] == "" {
			values = v.GetStringSlice(flag.Name)
		}
		for _, value := range values {
			if refusal := flag.Value.Set(value); refusal != nil {
				err = fmt.Errorf("%q, from RICHARDSON_%s or the config file, is not a value for --%s: %w",
					value, strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_")), flag.Name, refusal)
			}
		}
	})
	return err
}

func readConfig(v *viper.Viper, path string) error {
	named := path != ""
	if dir, err := os.UserConfigDir(); !named && err == nil {
		path = filepath.Join(dir, "richardson", "config.yaml")
	}
	if _, err := os.Stat(path); !named && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)) {
		return nil
	}
	v.SetConfigFile(path)
	if err := v.ReadInConfig(); err != nil {
		return fmt.Errorf("config file %s: %w", path, err)
	}
	known := allFlags()
	for _, key := range v.AllKeys() {
		if !slices.Contains(known, key) {
			return fmt.Errorf("config file %s: unknown key %q;%s the keys are the flags' names", path, key, invalid.Suggest(key, known))
		}
	}
	return nil
}

// allFlags lists the flags of both programs, which share a config file.
func allFlags() []string {
	names := []string{"verbose"}
	a := &app{}
	for _, cmd := range append(a.coordinatorCommands(), a.workerCommand()) {
		names = append(names, flagNames(cmd)...)
	}
	return names
}

func flagNames(cmd *cobra.Command) (names []string) {
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

func explainFlag(cmd *cobra.Command, err error) error {
	suggestion := ""
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		suggestion = invalid.Suggest(unknown.GetSpecifiedName(), flagNames(cmd))
	}
	return fmt.Errorf("%w;%s see `%s --help`", err, suggestion, cmd.CommandPath())
}

// byteSize is a flag such as 2GiB.
type byteSize int64

func (b *byteSize) String() string { return humanize.IBytes(uint64(*b)) }
func (b *byteSize) Type() string   { return "size" }

func (b *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size > 1<<62 {
		return errors.New("write a size such as 500MB or 2GiB")
	}
	*b = byteSize(size)
	return nil
}

// stateFolder is the --state flag.
type stateFolder struct{ dir string }

func (s *stateFolder) addFlag(flags *pflag.FlagSet) {
	flags.StringVar(&s.dir, "state", "", "`folder` for stored results (default richardson in your cache folder)")
}

// sub returns "cache", which `run` uses and trims, or "server", which `serve` keeps.
func (s *stateFolder) sub(name string) (string, error) {
	if s.dir != "" {
		return filepath.Join(s.dir, name), nil
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder to keep state in; pass --state: %w", err)
	}
	return filepath.Join(dir, "richardson", name), nil
}

func checkSlots(flag string, slots int) error {
	const most = 4096
	if slots < 1 || slots > most {
		return fmt.Errorf("--%s %d is out of range; use 1 to %d", flag, slots, most)
	}
	return nil
}
