// Gatehouse is user management for regulated businesses.
package main

import (
	"os"

	"gatehouse/internal/cli"
)

func main() { os.Exit(cli.Run(os.Args[1:])) }
