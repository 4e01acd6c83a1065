package database

import (
	"cmp"
	"context"
	"fmt"
)

// Claim stops a second process from doing the named work until release is called.
func (d *Database) Claim(ctx context.Context, work string) (release func(), err error) {
	tx, err := d.Pool.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	release = func() { _ = tx.Rollback() }
	var claimed bool
	if err := tx.QueryRowContext(ctx, `SELECT pg_try_advisory_xact_lock(hashtextextended($1, 0))`, work).Scan(&claimed); !claimed {
		release()
		return nil, cmp.Or(err, fmt.Errorf("%s is already running: wait for it to end", work))
	}
	return release, nil
}
