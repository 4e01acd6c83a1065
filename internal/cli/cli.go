package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
)

type commands struct {
	Serve   serveCommand   `cmd:"" default:"1" help:"Migrate the database and serve. This is the default."`
	Demo    demoCommand    `cmd:"" help:"Serve a sample lender, from a data folder of its own and to this machine only."`
	Migrate migrateCommand `cmd:"" help:"Migrate the database and exit."`
	Backup  backupCommand  `cmd:"" help:"Write the whole database to one encrypted file. Safe beside a running server."`
	Restore restoreCommand `cmd:"" help:"Put a backup into a database that no server is using. It needs the backup's master key."`
	Admin   adminCommands  `cmd:"" help:"Act on an admin's account from this shell."`
	Audit   auditCommands  `cmd:"" help:"Work with exports of the audit log."`
	Keys    keysCommands   `cmd:"" help:"Manage the master key."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

// Run carries out a command line and returns the exit status.
func Run(args []string) int {
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // Listening for it would undo nohup.
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	defer stop()
	context.AfterFunc(ctx, stop) // A second signal ends the process at once.

	command, err := kong.Must(&commands{},
		kong.Name("gatehouse"),
		kong.Description("User management for regulated businesses. It is configured by environment variables, and runs with none."),
		kong.BindTo(ctx, (*context.Context)(nil)),
	).Parse(args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "gatehouse: %v: see gatehouse --help\n", err)
		return 2
	}
	if err := command.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "gatehouse:", strings.ReplaceAll(err.Error(), "\n", "; "))
		return 1
	}
	return 0
}
