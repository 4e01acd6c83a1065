package localdb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/lib/pq"
)

// probe reports whether the server at dsn is ready. It fails only for reasons
// that waiting will not cure.
func probe(ctx context.Context, dsn string) (bool, error) {
	connector, err := pq.NewConnector(dsn)
	if err != nil {
		return false, err
	}
	db := sql.OpenDB(connector)
	defer func() { _ = db.Close() }()

	var hasContrib bool
	err = db.QueryRowContext(ctx, `SELECT EXISTS (SELECT FROM pg_available_extensions WHERE name = 'pg_trgm')`).Scan(&hasContrib)
	if err == nil && !hasContrib {
		return false, withMend(errors.New("this PostgreSQL lacks its contrib package"), installAdvice(anyMajor))
	}
	refusal, answered := errors.AsType[*pq.Error](err)
	if !answered {
		return err == nil, nil
	}
	switch refusal.Code.Name() {
	case "cannot_connect_now":
		return false, nil
	case "invalid_password":
		return false, withMend(errors.New("PostgreSQL refused the saved password"),
			"delete postgres.passwords from the data folder and start Gatehouse again")
	default:
		return false, withMend(fmt.Errorf("PostgreSQL refused to connect: %w", err), mendOrGoElsewhere)
	}
}
