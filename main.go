// Sandwich traps a model's Bayesian evidence between a lower and an upper bound.
package main

import (
	"os"

	"sandwich/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
