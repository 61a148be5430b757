// Command worker computes the tasks of a coordinator's sweeps.
package main

import (
	"os"

	"github.com/richardson/richardson/internal/cli"
)

func main() { os.Exit(cli.Worker(os.Args[1:], os.Stdout, os.Stderr)) }
