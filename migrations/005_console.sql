-- +migrate Up
ALTER TABLE users
    ADD COLUMN IF NOT EXISTS username text,
    ADD COLUMN IF NOT EXISTS phone text NOT NULL DEFAULT '',
    ADD COLUMN IF NOT EXISTS title text NOT NULL DEFAULT '',
    ADD COLUMN IF NOT EXISTS office text NOT NULL DEFAULT '',
    ADD COLUMN IF NOT EXISTS manager_id uuid REFERENCES users,
    ADD COLUMN IF NOT EXISTS version bigint NOT NULL DEFAULT 1,
    ADD COLUMN IF NOT EXISTS preferences jsonb NOT NULL DEFAULT '{}',
    -- When it was last opened or enabled. Dormancy counts from no earlier.
    ADD COLUMN IF NOT EXISTS enabled_at timestamptz,
    ADD COLUMN IF NOT EXISTS offboarded_at timestamptz,
    ADD COLUMN IF NOT EXISTS deleted_at timestamptz;
CREATE UNIQUE INDEX IF NOT EXISTS users_by_username ON users (org_id, username) WHERE username IS NOT NULL;
CREATE INDEX IF NOT EXISTS users_by_manager ON users (manager_id) WHERE manager_id IS NOT NULL;
CREATE INDEX IF NOT EXISTS users_by_offboarding ON users (org_id, offboarded_at) WHERE offboarded_at IS NOT NULL AND deleted_at IS NULL;

-- Kept here, so that no way of editing a user can forget them.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION follow_user_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF (OLD.name, OLD.email::text, OLD.pending_email, OLD.username, OLD.phone, OLD.title, OLD.office, OLD.manager_id,
        OLD.portfolios, OLD.jurisdictions, OLD.branches, OLD.department, OLD.region) IS DISTINCT FROM
       (NEW.name, NEW.email::text, NEW.pending_email, NEW.username, NEW.phone, NEW.title, NEW.office, NEW.manager_id,
        NEW.portfolios, NEW.jurisdictions, NEW.branches, NEW.department, NEW.region) THEN
        NEW.version := OLD.version + 1;
    END IF;
    IF NEW.status <> OLD.status AND NEW.status IN ('active', 'invited') AND OLD.locked_until IS NULL THEN
        NEW.enabled_at := app_now();
        NEW.offboarded_at := NULL;
    END IF;
    RETURN NEW;
END $$;
-- +migrate StatementEnd
CREATE OR REPLACE TRIGGER follow_change
BEFORE UPDATE OF name, email, pending_email, username, phone, title, office, manager_id, portfolios, jurisdictions, branches, department, region, status
ON users FOR EACH ROW EXECUTE FUNCTION follow_user_change();

-- The access that someone had when they left.
CREATE TABLE IF NOT EXISTS offboardings (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL,
    user_id    uuid NOT NULL,
    record     jsonb NOT NULL,
    created_at timestamptz NOT NULL,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS offboardings_by_user ON offboardings (user_id, created_at);
CALL confine_to_org('offboardings');

CREATE TABLE IF NOT EXISTS bulk_runs (
    id             uuid PRIMARY KEY,
    org_id         uuid NOT NULL,
    kind           text NOT NULL,
    title          text NOT NULL,
    created_by     uuid NOT NULL,
    stepped_up     boolean NOT NULL,
    ip             inet,
    user_agent     text NOT NULL,
    correlation_id text NOT NULL,
    total          integer NOT NULL,
    -- How often a failure of ours has undone a batch.
    setbacks       integer NOT NULL DEFAULT 0,
    created_at     timestamptz NOT NULL,
    finished_at    timestamptz,
    FOREIGN KEY (org_id, created_by) REFERENCES users (org_id, id),
    UNIQUE (org_id, id)
);
CREATE INDEX IF NOT EXISTS bulk_runs_by_created ON bulk_runs (org_id, created_at, id);
CALL confine_to_org('bulk_runs');

-- A row's input is dropped as soon as it has its outcome.
CREATE TABLE IF NOT EXISTS bulk_rows (
    org_id  uuid NOT NULL,
    run_id  uuid NOT NULL,
    line    integer NOT NULL,
    label   text NOT NULL,
    user_id uuid,
    input   jsonb,
    outcome text NOT NULL,
    problem text NOT NULL,
    FOREIGN KEY (org_id, run_id) REFERENCES bulk_runs (org_id, id) ON DELETE CASCADE,
    PRIMARY KEY (run_id, line)
);
CREATE INDEX IF NOT EXISTS bulk_rows_waiting ON bulk_rows (run_id, line) WHERE outcome = 'waiting';
CALL confine_to_org('bulk_rows');

-- Everything that a request needs to know about its caller, in one round trip.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_session(wanted_hash text, wanted_channel text, at timestamptz, address inet) RETURNS json
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT row_to_json(live) FROM (
        SELECT s.id, s.org_id, s.user_id, s.stage, encode(s.data, 'base64') AS data, s.issued_at, s.last_seen_at, host(s.ip) AS ip,
               u.email, u.name, u.preferences, o.name AS org_name, o.policy_version, o.settings_version,
               CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug,
               mfa_evidence(u.id, s.id, at) AS mfa, holdings_of(u.id, at) AS holdings,
               (SELECT bool_or(coalesce(address <<= cidr, false)) FROM user_ip_allowlist WHERE user_id = u.id AND is_active) IS FALSE AS blocked
        FROM sessions s
        JOIN users u ON u.id = s.user_id
        JOIN organizations o ON o.id = s.org_id AND o.suspended_at IS NULL
        WHERE s.token_hash = wanted_hash AND s.channel = wanted_channel AND s.revoked_at IS NULL AND s.expires_at > at
          AND (u.status = 'active' OR u.locked_until IS NOT NULL)
    ) live);
END $$;
-- +migrate StatementEnd
