-- +migrate Up

CREATE TABLE IF NOT EXISTS sso_providers (
    id                      uuid PRIMARY KEY,
    org_id                  uuid NOT NULL UNIQUE REFERENCES organizations,
    name                    text NOT NULL,
    issuer                  text NOT NULL,
    endpoints               jsonb NOT NULL,
    client_id               text NOT NULL,
    client_secret_encrypted bytea NOT NULL,
    scopes                  text[] NOT NULL,
    sso_only                boolean NOT NULL,
    domains                 text[] NOT NULL,
    default_role            text NOT NULL,
    groups_claim            text NOT NULL,
    group_roles             jsonb NOT NULL,
    UNIQUE (org_id, issuer)
);
CALL confine_to_org('sso_providers');

-- A subject means something only at its issuer, so the issuer cannot change under one.
CREATE TABLE IF NOT EXISTS sso_identities (
    user_id      uuid PRIMARY KEY,
    org_id       uuid NOT NULL,
    issuer       text NOT NULL,
    subject      text NOT NULL,
    email        text NOT NULL,
    linked_at    timestamptz NOT NULL,
    last_used_at timestamptz,
    UNIQUE (org_id, issuer, subject),
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, issuer) REFERENCES sso_providers (org_id, issuer)
);
CALL confine_to_org('sso_identities');

-- A flow is one trip to the provider, which can be ended once.
CREATE TABLE IF NOT EXISTS sso_flows (
    state_hash   text PRIMARY KEY,
    org_id       uuid NOT NULL,
    issuer       text NOT NULL,
    purpose      text NOT NULL,
    browser_hash text NOT NULL,
    link_hash    text NOT NULL,
    session_id   uuid REFERENCES sessions ON DELETE CASCADE,
    next         text NOT NULL,
    created_at   timestamptz NOT NULL,
    expires_at   timestamptz NOT NULL,
    FOREIGN KEY (org_id, issuer) REFERENCES sso_providers (org_id, issuer) ON DELETE CASCADE
);
CREATE INDEX IF NOT EXISTS sso_flows_by_session ON sso_flows (session_id) WHERE session_id IS NOT NULL;
CALL confine_to_org('sso_flows');

ALTER TABLE users ADD COLUMN IF NOT EXISTS joined_by_sso boolean NOT NULL DEFAULT false;
ALTER TABLE sessions ADD COLUMN IF NOT EXISTS came_by_sso boolean NOT NULL DEFAULT false;
ALTER TABLE user_roles ADD COLUMN IF NOT EXISTS from_group boolean NOT NULL DEFAULT false;
