package cli

import (
	"context"
	"fmt"
)

type migrateCommand struct{}

func (migrateCommand) Run(ctx context.Context) error {
	return withInstallation(ctx, func(in *installation) error {
		fmt.Printf("The database is up to date. Migrations applied now: %d.\n", in.database.Applied)
		return nil
	})
}
