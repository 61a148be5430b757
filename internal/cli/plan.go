package cli

import "github.com/spf13/cobra"

func (a *app) specCommands() []*cobra.Command { return nil }
