-- +migrate Up
CREATE EXTENSION IF NOT EXISTS citext;
CREATE EXTENSION IF NOT EXISTS pg_trgm;

-- The organisation of the current transaction. Unset, it matches no row.
CREATE OR REPLACE FUNCTION current_org() RETURNS uuid LANGUAGE sql STABLE PARALLEL SAFE
RETURN nullif(current_setting('gatehouse.org_id', true), '')::uuid;

-- +migrate StatementBegin
CREATE OR REPLACE PROCEDURE confine_to_org(tenant_table regclass, org_column name DEFAULT 'org_id') LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', tenant_table);
    EXECUTE format('DROP POLICY IF EXISTS own_org ON %s', tenant_table);
    EXECUTE format('CREATE POLICY own_org ON %s USING (%I = current_org())', tenant_table, org_column);
END $$;
-- +migrate StatementEnd

-- A sequence never gives a number twice, even after a rollback, so a version
-- names one state for good and is safe as a cache key.
CREATE SEQUENCE IF NOT EXISTS versions;

CREATE TABLE IF NOT EXISTS organizations (
    id             uuid PRIMARY KEY,
    slug           text NOT NULL UNIQUE,
    name           text NOT NULL,
    pack           text NOT NULL,
    policy_version bigint NOT NULL DEFAULT nextval('versions'),
    created_at     timestamptz NOT NULL DEFAULT now(),
    updated_at     timestamptz NOT NULL DEFAULT now()
);
CALL confine_to_org('organizations', 'id');

CREATE TABLE IF NOT EXISTS users (
    id                  uuid PRIMARY KEY,
    org_id              uuid NOT NULL REFERENCES organizations,
    email               citext NOT NULL,
    -- Row security hides an index from citext's operators, but not from text's.
    email_key           text GENERATED ALWAYS AS (email::text) STORED,
    name                text NOT NULL DEFAULT '',
    search_key          text NOT NULL DEFAULT '',
    password_hash       text,
    status              text NOT NULL CHECK (status IN ('invited', 'active', 'locked', 'suspended', 'disabled')),
    last_login_at       timestamptz,
    last_login_ip       inet,
    failed_login_count  integer NOT NULL DEFAULT 0,
    password_updated_at timestamptz,
    created_at          timestamptz NOT NULL DEFAULT now(),
    updated_at          timestamptz NOT NULL DEFAULT now(),
    UNIQUE (org_id, email_key),
    UNIQUE (org_id, id)
);
CREATE INDEX IF NOT EXISTS users_by_created ON users (org_id, created_at, id);
CREATE INDEX IF NOT EXISTS users_by_search ON users USING gin (search_key gin_trgm_ops);
CALL confine_to_org('users');

-- One row. Its secret proves the master key, and keys the hashes of values that
-- are short enough to guess.
CREATE TABLE IF NOT EXISTS instance (
    id               boolean PRIMARY KEY DEFAULT true CHECK (id),
    secret_encrypted bytea NOT NULL,
    first_org_id     uuid REFERENCES organizations,
    set_up_by        uuid REFERENCES users,
    set_up_at        timestamptz
);

CREATE TABLE IF NOT EXISTS setup_tokens (
    token_hash text PRIMARY KEY,
    expires_at timestamptz NOT NULL
);

CREATE TABLE IF NOT EXISTS resources (
    org_id   uuid NOT NULL REFERENCES organizations,
    name     text NOT NULL,
    label    text NOT NULL,
    actions  jsonb NOT NULL,
    position integer NOT NULL,
    PRIMARY KEY (org_id, name)
);
CALL confine_to_org('resources');

CREATE TABLE IF NOT EXISTS permissions (
    id       uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    org_id   uuid NOT NULL,
    resource text NOT NULL,
    level    text NOT NULL CHECK (level IN ('none', 'read', 'write', 'admin')),
    FOREIGN KEY (org_id, resource) REFERENCES resources,
    UNIQUE (org_id, resource, level),
    UNIQUE (org_id, id)
);
CALL confine_to_org('permissions');

CREATE TABLE IF NOT EXISTS roles (
    id          uuid PRIMARY KEY,
    org_id      uuid NOT NULL REFERENCES organizations,
    name        text NOT NULL,
    description text NOT NULL DEFAULT '',
    full_access boolean NOT NULL DEFAULT false,
    masked      boolean NOT NULL DEFAULT false,
    position    integer NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now(),
    updated_at  timestamptz NOT NULL DEFAULT now(),
    UNIQUE (org_id, name),
    UNIQUE (org_id, id)
);
CALL confine_to_org('roles');

CREATE TABLE IF NOT EXISTS role_permissions (
    org_id        uuid NOT NULL,
    role_id       uuid NOT NULL,
    permission_id uuid NOT NULL,
    scope         jsonb,
    FOREIGN KEY (org_id, role_id) REFERENCES roles (org_id, id),
    FOREIGN KEY (org_id, permission_id) REFERENCES permissions (org_id, id),
    PRIMARY KEY (role_id, permission_id)
);
CALL confine_to_org('role_permissions');

-- An assignment is ended, never deleted. The generation counts how often this
-- user has been given this role.
CREATE TABLE IF NOT EXISTS user_roles (
    org_id      uuid NOT NULL,
    user_id     uuid NOT NULL,
    role_id     uuid NOT NULL,
    generation  integer NOT NULL,
    assigned_by uuid REFERENCES users,
    created_at  timestamptz NOT NULL DEFAULT now(),
    ended_at    timestamptz,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, role_id) REFERENCES roles (org_id, id),
    PRIMARY KEY (user_id, role_id, generation)
);
CREATE UNIQUE INDEX IF NOT EXISTS user_roles_open ON user_roles (user_id, role_id) WHERE ended_at IS NULL;
CREATE INDEX IF NOT EXISTS user_roles_by_role ON user_roles (role_id, user_id) WHERE ended_at IS NULL;
CALL confine_to_org('user_roles');

CREATE TABLE IF NOT EXISTS invitation_tokens (
    id         uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    org_id     uuid NOT NULL,
    user_id    uuid NOT NULL,
    token_hash text NOT NULL UNIQUE,
    expires_at timestamptz NOT NULL,
    used_at    timestamptz,
    voided_at  timestamptz,
    created_at timestamptz NOT NULL DEFAULT now(),
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS invitation_tokens_by_user ON invitation_tokens (user_id);
CALL confine_to_org('invitation_tokens');

CREATE TABLE IF NOT EXISTS sessions (
    id           uuid PRIMARY KEY,
    org_id       uuid NOT NULL,
    user_id      uuid NOT NULL,
    token_hash   text NOT NULL UNIQUE,
    channel      text NOT NULL CHECK (channel IN ('cookie', 'bearer')),
    data         bytea,
    mfa_level    integer NOT NULL DEFAULT 0,
    last_mfa_at  timestamptz,
    ip           inet,
    user_agent   text NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    last_seen_at timestamptz NOT NULL,
    expires_at   timestamptz NOT NULL,
    revoked_at   timestamptz,
    reason       text,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS sessions_by_user ON sessions (user_id, created_at) WHERE revoked_at IS NULL;
CALL confine_to_org('sessions');

CREATE TABLE IF NOT EXISTS auth_events (
    id             uuid PRIMARY KEY,
    seq            bigint GENERATED ALWAYS AS IDENTITY,
    org_id         uuid NOT NULL REFERENCES organizations,
    occurred_at    timestamptz NOT NULL DEFAULT now(),
    actor_user_id  uuid,
    target_user_id uuid,
    event_type     text NOT NULL,
    ip             inet,
    user_agent     text,
    correlation_id text NOT NULL,
    details        jsonb NOT NULL,
    event_key      text,
    FOREIGN KEY (org_id, actor_user_id) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, target_user_id) REFERENCES users (org_id, id)
);
CREATE UNIQUE INDEX IF NOT EXISTS auth_events_by_key ON auth_events (org_id, event_key) WHERE event_key IS NOT NULL;
CREATE INDEX IF NOT EXISTS auth_events_by_time ON auth_events (org_id, occurred_at, seq);
CREATE INDEX IF NOT EXISTS auth_events_by_type ON auth_events (org_id, event_type, occurred_at, seq);
CREATE INDEX IF NOT EXISTS auth_events_by_actor ON auth_events (actor_user_id, occurred_at, seq);
CREATE INDEX IF NOT EXISTS auth_events_by_target ON auth_events (target_user_id, occurred_at, seq);
CREATE INDEX IF NOT EXISTS auth_events_by_correlation ON auth_events (correlation_id);
CALL confine_to_org('auth_events');

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION refuse_rewrite() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'insufficient_privilege';
END $$;
-- +migrate StatementEnd
CREATE OR REPLACE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON auth_events
FOR EACH STATEMENT EXECUTE FUNCTION refuse_rewrite();

-- The letter is encrypted while it waits, and purged once it is sent.
CREATE TABLE IF NOT EXISTS outbox (
    id               uuid PRIMARY KEY,
    org_id           uuid NOT NULL REFERENCES organizations,
    kind             text NOT NULL,
    recipient        text NOT NULL,
    letter_encrypted bytea,
    status           text NOT NULL DEFAULT 'queued' CHECK (status IN ('queued', 'sent', 'failed')),
    attempts         integer NOT NULL DEFAULT 0,
    last_error       text NOT NULL DEFAULT '',
    created_at       timestamptz NOT NULL DEFAULT now(),
    updated_at       timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX IF NOT EXISTS outbox_by_created ON outbox (org_id, created_at, id);
CALL confine_to_org('outbox');

CREATE TABLE IF NOT EXISTS idempotency_keys (
    org_id         uuid NOT NULL,
    user_id        uuid NOT NULL,
    key            text NOT NULL,
    fingerprint    text NOT NULL,
    correlation_id text NOT NULL,
    status         integer,
    body           bytea,
    created_at     timestamptz NOT NULL DEFAULT now(),
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    PRIMARY KEY (user_id, key)
);
CALL confine_to_org('idempotency_keys');

-- The functions below run as the owner. Each either comes before the
-- organisation is known, or needs an index that row security hides.

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_organization(wanted_slug text) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF wanted_slug = '' THEN
        RETURN QUERY SELECT first_org_id FROM instance WHERE first_org_id IS NOT NULL;
    ELSE
        RETURN QUERY SELECT id FROM organizations WHERE slug = wanted_slug;
    END IF;
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION organization_or_first(wanted uuid) RETURNS uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN coalesce((SELECT id FROM organizations WHERE id = wanted), (SELECT first_org_id FROM instance));
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION organization_ids() RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY SELECT id FROM organizations ORDER BY created_at;
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION search_users(pattern text) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 100
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    RETURN QUERY SELECT id FROM users WHERE org_id = current_org() AND search_key LIKE pattern;
END $$;
-- +migrate StatementEnd
