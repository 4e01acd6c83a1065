-- +migrate Up
-- The look-ups that every request makes, for many requests at a time. Each takes
-- its questions as a JSON array and returns a row for each, in their order.

-- These three are plain SQL that returns a table, so that the planner folds them
-- into the query that names them.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION user_holdings(u users, at timestamptz) RETURNS TABLE (holdings json) LANGUAGE sql STABLE AS $$
    SELECT row_to_json(held) FROM (SELECT
        u.id AS user_id,
        (SELECT a FROM (SELECT u.portfolios, u.jurisdictions, u.branches, u.department, u.region) a) AS attributes,
        nullif(ARRAY(SELECT row_to_json(a)::text FROM (
            SELECT role_id, starts_at, expires_at, coalesce(starts_at > at, false) AS pending
            FROM user_roles WHERE user_id = u.id AND ended_at IS NULL AND coalesce(expires_at > at, true)) a), '{}')::json[] AS assignments,
        (SELECT json_agg(terms || jsonb_build_object('id', g.id, 'expires_at', expires_at) ORDER BY g.id)
         FROM user_grants g WHERE user_id = u.id AND ended_at IS NULL AND coalesce(expires_at > at, true)) AS direct
    ) held
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION session_evidence(u users, s sessions, at timestamptz) RETURNS TABLE (mfa json) LANGUAGE sql STABLE AS $$
    SELECT row_to_json(evidence) FROM (
        SELECT f.kinds, f.best, u.mfa_awaits_link AS awaits_link,
               (SELECT count(*) FROM mfa_backup_codes WHERE user_id = u.id AND used_at IS NULL) AS backup_codes,
               s.mfa_level, s.last_mfa_at, s.created_at AS signed_in_at, s.password_confirmed_at, s.came_by_link,
               d.mfa_level AS device_level, d.first_seen_at AS device_trusted_at
        FROM (SELECT array_agg(type) AS kinds, max(level) AS best FROM user_mfa_factors
              WHERE user_id = u.id AND verified_at IS NOT NULL AND disabled_at IS NULL) f
        LEFT JOIN user_devices d ON d.id = s.device_id AND d.trusted_until > at
    ) evidence
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION live_session(s sessions, at timestamptz, address inet) RETURNS TABLE (session json) LANGUAGE sql STABLE AS $$
    SELECT row_to_json(live) FROM (
        SELECT s.id, s.org_id, s.user_id, s.stage, encode(s.data, 'base64') AS data, s.issued_at, s.last_seen_at, host(s.ip) AS ip,
               s.other_networks, u.email, u.name, u.preferences, o.name AS org_name, o.policy_version, o.settings_version,
               CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug,
               (SELECT mfa FROM session_evidence(u, s, at)), (SELECT holdings FROM user_holdings(u, at)),
               (SELECT bool_or(coalesce(address <<= cidr, false)) FROM user_ip_allowlist WHERE user_id = u.id AND is_active) IS FALSE AS blocked
        FROM users u JOIN organizations o ON o.id = u.org_id AND o.suspended_at IS NULL
        WHERE u.id = s.user_id AND s.revoked_at IS NULL AND s.expires_at > at AND (u.status = 'active' OR u.locked_until IS NOT NULL)
    ) live
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION holdings_of(who uuid, at timestamptz) RETURNS json LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT holdings FROM users u, user_holdings(u, at) WHERE u.id = who);
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION mfa_evidence(who uuid, which_session uuid, at timestamptz) RETURNS json LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT mfa FROM users u LEFT JOIN sessions s ON s.id = which_session, session_evidence(u, s, at) WHERE u.id = who);
END $$;
-- +migrate StatementEnd

DROP FUNCTION IF EXISTS find_session, find_application, find_api_key, standing_of;

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_sessions(questions json, at timestamptz) RETURNS SETOF json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT (SELECT session FROM sessions s, live_session(s, at, q.address) WHERE s.token_hash = q.hash AND s.channel = q.channel)
    FROM ROWS FROM (json_to_recordset(questions) AS (hash text, channel text, address inet)) WITH ORDINALITY q
    ORDER BY q.ordinality;
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_applications(questions json, at timestamptz) RETURNS SETOF json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT (SELECT row_to_json(gate) FROM (
        SELECT a.id, a.org_id, a.name, a.host, a.origin, a.honours_limits,
               CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug,
               (SELECT session FROM application_passes p JOIN sessions s ON s.id = p.session_id, live_session(s, at, q.address)
                WHERE p.token_hash = q.hash AND p.application_id = a.id AND s.channel = 'cookie')
        FROM applications a JOIN organizations o ON o.id = a.org_id AND o.suspended_at IS NULL
        WHERE a.host = q.host
    ) gate)
    FROM ROWS FROM (json_to_recordset(questions) AS (host text, hash text, address inet)) WITH ORDINALITY q
    ORDER BY q.ordinality;
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_api_keys(questions json, at timestamptz) RETURNS SETOF json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT (SELECT row_to_json(live) FROM (
        SELECT k.id, k.name AS key_name, k.role_ids, k.last_used_at, k.org_id, k.owner_id, u.email, u.name,
               o.name AS org_name, o.policy_version, o.settings_version, (SELECT holdings FROM user_holdings(u, at)),
               CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug,
               cardinality(k.allowlist) > 0 AND (q.address <<= ANY(k.allowlist)) IS NOT TRUE
               OR (SELECT bool_or(coalesce(q.address <<= cidr, false)) FROM user_ip_allowlist WHERE user_id = u.id AND is_active) IS FALSE AS blocked
        FROM api_keys k
        JOIN users u ON u.id = k.owner_id AND (u.status = 'active' OR u.locked_until IS NOT NULL)
        JOIN organizations o ON o.id = k.org_id AND o.suspended_at IS NULL
        WHERE (k.token_hash = q.hash OR k.previous_hash = q.hash AND k.previous_until > at)
          AND k.revoked_at IS NULL AND coalesce(k.expires_at > at, true)
    ) live)
    FROM ROWS FROM (json_to_recordset(questions) AS (hash text, address inet)) WITH ORDINALITY q
    ORDER BY q.ordinality;
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_standings(questions json, at timestamptz) RETURNS SETOF json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT (SELECT row_to_json(standing) FROM (
        SELECT u.status, u.status = 'active' OR u.locked_until IS NOT NULL AS able, o.settings_version, (SELECT holdings FROM user_holdings(u, at))
        FROM users u JOIN organizations o ON o.id = u.org_id WHERE u.org_id = q.org_id AND u.id = q.user_id AND u.deleted_at IS NULL
    ) standing)
    FROM ROWS FROM (json_to_recordset(questions) AS (org_id uuid, user_id uuid)) WITH ORDINALITY q
    ORDER BY q.ordinality;
END $$;
-- +migrate StatementEnd

-- As plain SQL with a subquery, it was planned again in every statement that called it.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION allowlist_matches(who uuid, address inet) RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT bool_or(coalesce(address <<= cidr, false)) FROM user_ip_allowlist WHERE user_id = who AND is_active);
END $$;
-- +migrate StatementEnd

-- Room on each page, so that noting a request or a sign-in rewrites no index.
ALTER TABLE sessions SET (fillfactor = 85);
ALTER TABLE users SET (fillfactor = 90);

-- An index for each order of the users list. They leave out the deleted, so that counting reads no rows.
DROP INDEX IF EXISTS users_by_created;
CREATE INDEX IF NOT EXISTS users_by_created ON users (org_id, created_at, id) WHERE deleted_at IS NULL;
CREATE INDEX IF NOT EXISTS users_by_name ON users (org_id, search_key, id) WHERE deleted_at IS NULL;
CREATE INDEX IF NOT EXISTS users_by_status ON users (org_id, status, id) WHERE deleted_at IS NULL;

-- search_users, for a caller that has a better way once the matches are many.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION first_users_like(pattern text, most integer) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_custom_plan SET max_parallel_workers_per_gather = 0 AS $$
BEGIN
    RETURN QUERY SELECT id FROM users WHERE org_id = current_org() AND deleted_at IS NULL AND search_key LIKE pattern LIMIT most;
END $$;
-- +migrate StatementEnd
