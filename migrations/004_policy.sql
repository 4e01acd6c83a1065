-- +migrate Up
-- Gatehouse's clock, as of the start of the transaction.
CREATE OR REPLACE FUNCTION app_now() RETURNS timestamptz LANGUAGE sql STABLE PARALLEL SAFE
RETURN coalesce(nullif(current_setting('gatehouse.now', true), '')::timestamptz, now());

ALTER TABLE organizations ADD COLUMN IF NOT EXISTS suspended_at timestamptz;

ALTER TABLE resources ADD COLUMN IF NOT EXISTS assigned_by jsonb NOT NULL DEFAULT 'null';

-- Earlier rows hold one grant where there is now a list, and nobody could edit them.
UPDATE role_permissions SET scope = jsonb_build_array(coalesce(scope, '{"scope": "all"}')) WHERE jsonb_typeof(scope) IS DISTINCT FROM 'array';
UPDATE resources SET actions = actions || '{"name": "edit_policy", "level": "admin", "sensitive": true}'
WHERE name = 'users' AND NOT actions @> '[{"name": "edit_policy"}]';

-- A deleted role keeps its row, since past assignments name it.
ALTER TABLE roles
    ADD COLUMN IF NOT EXISTS parent_id uuid REFERENCES roles,
    ADD COLUMN IF NOT EXISTS manages_ids uuid[] NOT NULL DEFAULT '{}',
    ADD COLUMN IF NOT EXISTS inactive boolean NOT NULL DEFAULT false,
    ADD COLUMN IF NOT EXISTS deleted_at timestamptz,
    DROP CONSTRAINT IF EXISTS roles_org_id_name_key;
CREATE UNIQUE INDEX IF NOT EXISTS roles_by_name ON roles (org_id, name) WHERE deleted_at IS NULL;

-- Every version of the policy, whole, so that the past can be read.
CREATE TABLE IF NOT EXISTS policy_versions (
    org_id     uuid NOT NULL REFERENCES organizations,
    version    bigint NOT NULL,
    policy     jsonb NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (org_id, version)
);
CALL confine_to_org('policy_versions');

ALTER TABLE users
    ADD COLUMN IF NOT EXISTS portfolios text[] NOT NULL DEFAULT '{}',
    ADD COLUMN IF NOT EXISTS jurisdictions text[] NOT NULL DEFAULT '{}',
    ADD COLUMN IF NOT EXISTS branches text[] NOT NULL DEFAULT '{}',
    ADD COLUMN IF NOT EXISTS department text,
    ADD COLUMN IF NOT EXISTS region text;
CREATE INDEX IF NOT EXISTS users_by_department ON users (org_id, department);

ALTER TABLE user_roles
    ADD COLUMN IF NOT EXISTS starts_at timestamptz,
    ADD COLUMN IF NOT EXISTS expires_at timestamptz;
CREATE INDEX IF NOT EXISTS user_roles_by_expiry ON user_roles (org_id, expires_at) WHERE ended_at IS NULL AND expires_at IS NOT NULL;

CREATE OR REPLACE VIEW live_roles WITH (security_invoker) AS
SELECT org_id, user_id, role_id FROM user_roles
WHERE ended_at IS NULL AND (starts_at IS NULL OR starts_at <= app_now()) AND (expires_at IS NULL OR expires_at > app_now());

CREATE TABLE IF NOT EXISTS user_grants (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL,
    user_id    uuid NOT NULL,
    resource   text NOT NULL,
    terms      jsonb NOT NULL,
    reason     text NOT NULL,
    granted_by uuid NOT NULL,
    expires_at timestamptz,
    created_at timestamptz NOT NULL DEFAULT now(),
    ended_at   timestamptz,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, granted_by) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS user_grants_by_user ON user_grants (user_id) WHERE ended_at IS NULL;
CREATE INDEX IF NOT EXISTS user_grants_by_resource ON user_grants (org_id, resource) WHERE ended_at IS NULL;
CALL confine_to_org('user_grants');

-- All that the policy engine needs to know about one user, at a time.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION holdings_of(who uuid, at timestamptz) RETURNS json LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT json_build_object(
        'user_id', id,
        'attributes', json_build_object('portfolios', portfolios, 'jurisdictions', jurisdictions, 'branches', branches,
                                        'department', department, 'region', region),
        'assignments', (SELECT json_agg(json_build_object('role_id', role_id, 'starts_at', starts_at, 'expires_at', expires_at,
                                                          'pending', coalesce(starts_at > at, false)))
                        FROM user_roles WHERE user_id = who AND ended_at IS NULL AND coalesce(expires_at > at, true)),
        'direct', (SELECT json_agg(terms || jsonb_build_object('id', g.id, 'expires_at', expires_at) ORDER BY g.id)
                   FROM user_grants g WHERE user_id = who AND ended_at IS NULL AND coalesce(expires_at > at, true))
    ) FROM users WHERE id = who);
END $$;
-- +migrate StatementEnd

-- The admins who can act at a time. An automatic lock ends by itself, so it does not count.
CREATE OR REPLACE FUNCTION admins_at(at timestamptz) RETURNS SETOF uuid LANGUAGE sql STABLE AS $$
    SELECT DISTINCT u.id FROM roles r
    JOIN user_roles a ON a.role_id = r.id AND a.ended_at IS NULL AND coalesce(a.starts_at <= at, true) AND coalesce(a.expires_at > at, true)
    JOIN users u ON u.id = a.user_id AND (u.status = 'active' OR u.locked_until IS NOT NULL)
    WHERE r.org_id = current_org() AND r.full_access $$;

-- To a stranger, a suspended organisation does not exist.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_organization(wanted_slug text) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF wanted_slug = '' THEN
        RETURN QUERY SELECT first_org_id FROM instance WHERE first_org_id IS NOT NULL;
    ELSE
        RETURN QUERY SELECT id FROM organizations WHERE slug = wanted_slug AND suspended_at IS NULL;
    END IF;
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION organization_or_first(wanted uuid) RETURNS uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN coalesce((SELECT id FROM organizations WHERE id = wanted AND suspended_at IS NULL), (SELECT first_org_id FROM instance));
END $$;
-- +migrate StatementEnd

-- Every organisation, to the first one, and none to any other.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION all_organizations() RETURNS SETOF organizations
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY SELECT * FROM organizations WHERE current_org() = (SELECT first_org_id FROM instance);
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION has_active_admin(org uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN EXISTS (SELECT FROM roles r JOIN user_roles a ON a.role_id = r.id JOIN users u ON u.id = a.user_id
                   WHERE r.org_id = org AND r.full_access AND u.status <> 'invited');
END $$;
-- +migrate StatementEnd
