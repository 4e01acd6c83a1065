package backup

import (
	"context"
	"database/sql"
	"encoding/json"
	"strings"
	"time"

	"github.com/lib/pq"
)

// Manifest says what a backup holds.
type Manifest struct {
	Version    string           `json:"version"`
	TakenAt    time.Time        `json:"taken_at"`
	Migrations []string         `json:"migrations"`
	Tables     []table          `json:"tables"`
	Sequences  map[string]int64 `json:"sequences"`
	// InstanceSecret is an envelope. It is the last that a rotation moves, so it can need an older key than the file.
	InstanceSecret []byte `json:"instance_secret"`
}

// Summary is a manifest, with the number of rows that followed it.
type Summary struct {
	Manifest
	Rows int
}

type table struct {
	Name    string   `json:"name"`
	Columns []column `json:"columns"`
}

type column struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

// The queue has its own migrations, which cannot be replayed in a transaction. So of
// its tables only unfinished jobs are kept, by the columns that enqueue them anew.
const (
	jobTable       = "river_job"
	jobColumns     = `'kind', 'queue', 'args', 'priority', 'max_attempts', 'scheduled_at', 'unique_key', 'unique_states'`
	unfinishedJobs = ` WHERE finalized_at IS NULL ORDER BY id`
)

// ours lists what is in the schema, less what the queue and the extensions put there.
const ours = `(
	SELECT o.* FROM (
		SELECT tableoid AS catalog, oid, relname AS name, relnamespace AS namespace, relowner AS owner, relkind::text AS kind FROM pg_class
		UNION ALL SELECT tableoid, oid, proname, pronamespace, proowner, 'routine' FROM pg_proc
		UNION ALL SELECT tableoid, oid, typname, typnamespace, typowner, 'type' FROM pg_type WHERE typtype IN ('e', 'd')) o
	WHERE namespace = 'public'::regnamespace AND name NOT LIKE 'river\_%'
	  AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = o.catalog AND objid = o.oid AND deptype = 'e')) ours`

// A sequence is outside any snapshot, so it can only be ahead of the rows.
const selectManifest = `
	SELECT json_build_object(
		'taken_at', now(),
		'instance_secret', (SELECT encode(secret_encrypted, 'base64') FROM instance),
		'migrations', (SELECT json_agg(id ORDER BY id) FROM schema_migrations),
		'sequences', (SELECT json_strip_nulls(json_object_agg(name, pg_sequence_last_value(oid))) FROM ` + ours + ` WHERE kind = 'S'),
		'tables', (SELECT json_agg(t ORDER BY name) FROM (
			SELECT relname AS name, json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) ORDER BY attnum) AS columns
			FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
			WHERE c.oid IN (SELECT oid FROM ` + ours + ` WHERE kind = 'r') OR c.oid = '` + jobTable + `'::regclass AND attname IN (` + jobColumns + `)
			GROUP BY relname) t))`

func readManifest(ctx context.Context, tx *sql.Tx) (m Manifest, err error) {
	var text []byte
	if err = tx.QueryRowContext(ctx, selectManifest).Scan(&text); err == nil {
		err = json.Unmarshal(text, &m)
	}
	m.TakenAt = m.TakenAt.UTC().Truncate(time.Second)
	return m, err
}

// settings fix the text forms, whatever the server's defaults are, and lift its time
// limits. With row_security off, a query that a policy would filter fails.
const settings = `
	SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL IntervalStyle = postgres; SET LOCAL TimeZone = 'UTC';
	SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; SET LOCAL search_path = public;
	SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL row_security = off;
	SELECT set_config(name, '0', true) FROM pg_settings WHERE name = 'transaction_timeout'`

func (t table) quoted() string { return pq.QuoteIdentifier(t.Name) }

// list joins the columns' names, each followed by what suffix gives it.
func (t table) list(suffix func(column) string) string {
	parts := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		parts[i] = pq.QuoteIdentifier(c.Name) + suffix(c)
	}
	return strings.Join(parts, ", ")
}
