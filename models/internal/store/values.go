package store

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"net/netip"

	"github.com/google/uuid"
	"github.com/lib/pq"
)

// NewID returns an id that sorts by time, which keeps indexes compact.
func NewID() uuid.UUID { return uuid.Must(uuid.NewV7()) }

// OrNull passes the zero id as NULL.
func OrNull(id uuid.UUID) uuid.NullUUID { return uuid.NullUUID{UUID: id, Valid: id != uuid.Nil} }

// Inet passes an address as text, and the zero address as NULL.
func Inet(ip netip.Addr) sql.NullString {
	return sql.NullString{String: ip.String(), Valid: ip.IsValid()}
}

// Blobs passes a bytea[].
func Blobs(blobs [][]byte) driver.Valuer { return pq.ByteaArray(blobs) }

// JSONColumn carries a value to or from a json column.
type JSONColumn[T any] struct{ V T }

// JSON wraps value as an argument. To scan, pass it a pointer.
func JSON[T any](value T) *JSONColumn[T] { return &JSONColumn[T]{value} }

// Value implements driver.Valuer. It returns a string, because with binary
// parameters PostgreSQL would take bytes for jsonb's binary form.
func (c *JSONColumn[T]) Value() (driver.Value, error) {
	text, err := json.Marshal(c.V)
	return string(text), err
}

// Scan implements sql.Scanner. NULL leaves the value as it is.
func (c *JSONColumn[T]) Scan(column any) error { return ScanJSON(column, &c.V) }

// ScanJSON decodes a json column, for types that implement sql.Scanner.
func ScanJSON[T any](column any, dest *T) error {
	switch text := column.(type) {
	case nil:
		return nil
	case []byte:
		return json.Unmarshal(text, dest)
	}
	return fmt.Errorf("cannot read %T as JSON", column)
}
