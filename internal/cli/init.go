package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/report"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/text"
)

func (a *app) initCommand() *cobra.Command {
	var spec specFlags
	cmd := &cobra.Command{
		Use:   "init DATA [SPEC]",
		Short: "Write a commented spec for a data file",
		Long: `Write a commented spec for a data file.

SPEC is by default the data's name with .yaml, in the working folder; - prints it.
An existing file is never replaced. The method is smoothing unless you name one.`,
		Example: `  coordinator init data.csv
  coordinator init data.csv descent.yaml --method averaged-gd`,
		Args: cobra.MaximumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 2 || len(args) == 1 && !cmd.Flags().Changed("data") {
				spec.data, args = args[0], args[1:]
			}
			if spec.data == "" {
				return errors.New("name a data file, as in `coordinator init data.csv`")
			}
			path := sweep.Stem(spec.data) + ".yaml"
			if len(args) > 0 {
				path = args[0]
			}
			if slices.Contains([]string{".json", ".toml"}, strings.ToLower(filepath.Ext(path))) {
				return fmt.Errorf("%s: the spec is written as YAML; end its name with .yaml", path)
			}
			spec.method = cmp.Or(spec.method, "smoothing")
			document := &sweep.Document{}
			plan, _, err := spec.resolve(cmd.Context(), document)
			if err != nil {
				return err
			}
			content, err := commentedSpec(document, plan, path)
			if err != nil {
				return failed(err)
			}
			if path != text.Stdin {
				if err := create(path, content); err != nil {
					return err
				}
				content = report.Wrap("", "Wrote "+path+". See what it will do with `coordinator plan`, and solve it with `coordinator run`.")
			}
			_, err = io.WriteString(a.stdout, content)
			return failed(err)
		},
	}
	spec.addTo(cmd.Flags())
	return cmd
}

func commentedSpec(document *sweep.Document, plan *sweep.Plan, path string) (string, error) {
	spec := plan.Spec
	spec.Data.Path = seenFrom(filepath.Dir(path), spec.Data.Path)
	var out strings.Builder
	for _, sentence := range slices.Concat(describeData(spec.Data, plan.Data), plan.Warnings, []string{
		"Features: " + invalid.List(plan.Data.Features) + ".",
		"Keys that are commented out show their defaults for this data; those with no value are detected or unused.",
	}) {
		out.WriteString(strings.ReplaceAll(report.Wrap("# ", sentence), "\n  ", "\n# "))
	}
	keys, err := document.Template(spec)
	return out.String() + "\n" + keys, err
}

// seenFrom rewrites a path that is relative to the working folder for a spec in dir.
func seenFrom(dir, path string) string {
	if path == "" || path == text.Stdin || filepath.IsAbs(path) || dir == "." {
		return filepath.ToSlash(path)
	}
	from, fromErr := filepath.Abs(dir)
	to, toErr := filepath.Abs(path)
	if relative, err := filepath.Rel(from, to); errors.Join(fromErr, toErr, err) == nil {
		to = relative
	}
	return filepath.ToSlash(to)
}

func create(path, content string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and was left alone; give another name after the data's, or - to print the spec", path)
	}
	if err != nil {
		return fmt.Errorf("cannot write the spec; give another name after the data's: %w", err)
	}
	_, err = file.WriteString(content)
	if err = errors.Join(err, file.Close()); err != nil {
		return failed(errors.Join(err, os.Remove(path)))
	}
	return nil
}
