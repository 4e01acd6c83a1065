-- +migrate Up

-- A key is revoked, never deleted, since events name it.
CREATE TABLE IF NOT EXISTS api_keys (
    id             uuid PRIMARY KEY,
    org_id         uuid NOT NULL,
    owner_id       uuid NOT NULL,
    name           text NOT NULL,
    role_ids       uuid[] NOT NULL,
    allowlist      cidr[] NOT NULL,
    token_hash     text NOT NULL UNIQUE,
    hint           text NOT NULL,
    -- The secret before the last rotation, which works until its overlap ends.
    previous_hash  text UNIQUE,
    previous_until timestamptz,
    expires_at     timestamptz,
    last_used_at   timestamptz,
    last_used_ip   inet,
    created_at     timestamptz NOT NULL,
    revoked_at     timestamptz,
    FOREIGN KEY (org_id, owner_id) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS api_keys_by_owner ON api_keys (owner_id);
CREATE INDEX IF NOT EXISTS api_keys_by_created ON api_keys (org_id, created_at, id);
CALL confine_to_org('api_keys');

ALTER TABLE bulk_runs ADD COLUMN IF NOT EXISTS api_key_id uuid REFERENCES api_keys;

-- Row security would hide an index on the expression.
ALTER TABLE auth_events ADD COLUMN IF NOT EXISTS actor_key_id text GENERATED ALWAYS AS (details ->> 'actor_key_id') STORED;
CREATE INDEX IF NOT EXISTS auth_events_by_api_key ON auth_events (actor_key_id, occurred_at, seq) WHERE actor_key_id IS NOT NULL;

-- Everything that a request needs to know about a key and its owner, in one round trip.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_api_key(wanted_hash text, at timestamptz, address inet) RETURNS json
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT row_to_json(live) FROM (
        SELECT k.id, k.name AS key_name, k.role_ids, k.last_used_at, k.org_id, k.owner_id, u.email, u.name,
               o.name AS org_name, o.policy_version, o.settings_version, holdings_of(u.id, at) AS holdings,
               CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug,
               cardinality(k.allowlist) > 0 AND (address <<= ANY(k.allowlist)) IS NOT TRUE OR allowlist_matches(u.id, address) IS FALSE AS blocked
        FROM api_keys k
        JOIN users u ON u.id = k.owner_id AND (u.status = 'active' OR u.locked_until IS NOT NULL)
        JOIN organizations o ON o.id = k.org_id AND o.suspended_at IS NULL
        WHERE (k.token_hash = wanted_hash OR k.previous_hash = wanted_hash AND k.previous_until > at)
          AND k.revoked_at IS NULL AND coalesce(k.expires_at > at, true)
    ) live);
END $$;
-- +migrate StatementEnd

-- What a decision about one user needs, in one round trip.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION standing_of(org uuid, who uuid, at timestamptz) RETURNS json
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT json_build_object('status', u.status, 'able', u.status = 'active' OR u.locked_until IS NOT NULL,
                                     'holdings', holdings_of(u.id, at), 'settings_version', o.settings_version)
            FROM users u JOIN organizations o ON o.id = u.org_id WHERE u.org_id = org AND u.id = who AND u.deleted_at IS NULL);
END $$;
-- +migrate StatementEnd
