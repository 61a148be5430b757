package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/outputs"
	"github.com/richardson/richardson/internal/report"
)

// addCompletion gives the `completion` command examples, and the flags their values.
func addCompletion(root *cobra.Command, args []string) {
	root.InitDefaultCompletionCmd(args...)
	fixed := func(values ...string) cobra.CompletionFunc {
		return cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
	}
	folders := cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	completions := map[string]cobra.CompletionFunc{
		"method": fixed(method.Kinds()...), "problem": completeProblem, "axis": fixed(outputs.Step, outputs.Count, outputs.Cells),
		"plots": fixed(report.Formats[1:]...), "out": folders, "state": folders,
	}
	walk(root, func(cmd *cobra.Command) {
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			// A flag that names a file is left to the shell.
			if kind, _ := pflag.UnquoteUsage(flag); completions[flag.Name] != nil && kind != "file" {
				_ = cmd.RegisterFlagCompletionFunc(flag.Name, completions[flag.Name]) // the flag exists, and has no other
			}
		})
		if cmd.Name() == "completion" {
			describeCompletion(cmd)
		}
	})
}

// completeProblem offers what the chosen method solves, or else every problem.
func completeProblem(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
	kinds := problem.Kinds()
	if chosen := cmd.Flag("method"); chosen != nil {
		if m, err := method.New(chosen.Value.String()); err == nil {
			kinds = m.Traits().Problems
		}
	}
	return kinds, cobra.ShellCompDirectiveNoFileComp
}

func describeCompletion(completion *cobra.Command) {
	usage := map[string]string{
		"bash": "source <(%s)", "zsh": "source <(%s)", "fish": "%s | source", "powershell": "%s | Out-String | Invoke-Expression",
	}
	completion.Short, completion.Long = "Print a script that completes commands in a shell", ""
	var examples []string
	for _, shell := range completion.Commands() {
		shell.Short = "Print the script for " + shell.Name()
		shell.Long = shell.Short + ". Put the example in the shell's start-up file to keep it."
		shell.Example = "  " + strings.Replace(usage[shell.Name()], "%s", shell.CommandPath(), 1)
		examples = append(examples, shell.Example)
	}
	completion.Example = strings.Join(examples, "\n")
}

func walk(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, child := range slices.Clone(cmd.Commands()) {
		walk(child, visit)
	}
}
