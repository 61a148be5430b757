package cli

import "github.com/spf13/cobra"

func (a *app) tableCommands() []*cobra.Command { return nil }
