-- +migrate Up
ALTER TABLE organizations ADD COLUMN IF NOT EXISTS settings_version bigint NOT NULL DEFAULT nextval('versions');

-- Only the settings that someone has set. The rest take their defaults.
CREATE TABLE IF NOT EXISTS settings (
    org_id     uuid NOT NULL REFERENCES organizations,
    key        text NOT NULL,
    value      jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    updated_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (org_id, key)
);
CALL confine_to_org('settings');

ALTER TABLE users
    -- Set only during an automatic lock. A lock without it is an admin's.
    ADD COLUMN IF NOT EXISTS locked_until timestamptz CHECK (locked_until IS NULL OR status = 'locked'),
    ADD COLUMN IF NOT EXISTS lock_count integer NOT NULL DEFAULT 0,
    ADD COLUMN IF NOT EXISTS recent_failures timestamptz[] NOT NULL DEFAULT '{}',
    ADD COLUMN IF NOT EXISTS force_password_reset boolean NOT NULL DEFAULT false,
    ADD COLUMN IF NOT EXISTS previous_password_hashes text[] NOT NULL DEFAULT '{}',
    ADD COLUMN IF NOT EXISTS pending_email text;
CREATE INDEX IF NOT EXISTS users_by_lock_end ON users (org_id, locked_until) WHERE locked_until IS NOT NULL;

CREATE TABLE IF NOT EXISTS login_attempts (
    id              uuid PRIMARY KEY,
    org_id          uuid NOT NULL REFERENCES organizations,
    user_id         uuid,
    email_attempted citext,
    attempted_at    timestamptz NOT NULL DEFAULT now(),
    ip              inet,
    user_agent      text,
    outcome         text NOT NULL CHECK (outcome IN ('succeeded', 'failed', 'locked')),
    reason          text,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS login_attempts_by_user ON login_attempts (user_id, attempted_at, id);
CREATE INDEX IF NOT EXISTS login_attempts_by_time ON login_attempts (org_id, attempted_at);
CALL confine_to_org('login_attempts');

CREATE TABLE IF NOT EXISTS user_ip_allowlist (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL,
    user_id    uuid NOT NULL,
    label      text NOT NULL,
    cidr       cidr NOT NULL,
    is_active  boolean NOT NULL DEFAULT true,
    created_at timestamptz NOT NULL DEFAULT now(),
    updated_at timestamptz NOT NULL DEFAULT now(),
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    CONSTRAINT user_ip_allowlist_once UNIQUE (user_id, cidr)
);
CALL confine_to_org('user_ip_allowlist');

-- NULL when the user has no active entry. An unknown address matches none.
CREATE OR REPLACE FUNCTION allowlist_matches(who uuid, address inet) RETURNS boolean LANGUAGE sql STABLE
RETURN (SELECT bool_or(coalesce(address <<= cidr, false)) FROM user_ip_allowlist WHERE user_id = who AND is_active);

CREATE TABLE IF NOT EXISTS password_reset_tokens (
    LIKE invitation_tokens INCLUDING ALL,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CALL confine_to_org('password_reset_tokens');

CREATE TABLE IF NOT EXISTS email_change_tokens (
    LIKE invitation_tokens INCLUDING ALL,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CALL confine_to_org('email_change_tokens');

ALTER TABLE sessions
    ADD COLUMN IF NOT EXISTS stage text NOT NULL DEFAULT 'authenticated',
    ADD COLUMN IF NOT EXISTS issued_at timestamptz NOT NULL DEFAULT now(),
    ADD COLUMN IF NOT EXISTS refreshable_until timestamptz;
CREATE UNIQUE INDEX IF NOT EXISTS sessions_in_org ON sessions (org_id, id);

-- A session is the family of its refresh tokens. Used ones stay, to catch reuse.
CREATE TABLE IF NOT EXISTS refresh_tokens (
    token_hash text PRIMARY KEY,
    org_id     uuid NOT NULL,
    session_id uuid NOT NULL,
    used_at    timestamptz,
    created_at timestamptz NOT NULL DEFAULT now(),
    FOREIGN KEY (org_id, session_id) REFERENCES sessions (org_id, id) ON DELETE CASCADE
);
CREATE INDEX IF NOT EXISTS refresh_tokens_by_session ON refresh_tokens (session_id);
CALL confine_to_org('refresh_tokens');

-- Where a user has signed in before. It decides a notice, and grants nothing.
CREATE TABLE IF NOT EXISTS known_devices (
    org_id       uuid NOT NULL,
    user_id      uuid NOT NULL,
    fingerprint  text NOT NULL,
    last_seen_at timestamptz NOT NULL,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    PRIMARY KEY (user_id, fingerprint)
);
CALL confine_to_org('known_devices');

-- Token buckets, under keyed hashes. Unlogged: a crash of PostgreSQL refills them.
CREATE UNLOGGED TABLE IF NOT EXISTS rate_limits (
    key     text PRIMARY KEY,
    full_at timestamptz NOT NULL
);
