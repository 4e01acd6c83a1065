package database

import (
	"cmp"
	"context"
	"database/sql"
)

// Owner connects as the login that migrates, and migrates nothing. Its connections
// are named after the work, which tells them from a server's.
func Owner(ctx context.Context, workDSN, ownerDSN, work string) (*sql.DB, error) {
	variable := "GATEHOUSE_MIGRATION_URL"
	if ownerDSN == "" {
		variable = "DATABASE_URL"
	}
	return connect(ctx, "gatehouse "+work, variable, cmp.Or(ownerDSN, workDSN), migrationStallLimit)
}
