-- +migrate Up
-- What the look-ups are made of. Each is plain SQL that returns a table, so that the planner folds it into the
-- query that names it. Name them in FROM, and give them ids apart: a subquery that names a row copies all of it.
-- Their earlier forms, and find_sessions_with_accounts, stay for the servers that have yet to be upgraded.

-- NULL when the user has no active entry. An unknown address matches none.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION user_allowlist(who uuid, address inet) RETURNS TABLE (matched boolean) LANGUAGE sql STABLE AS $$
    SELECT (SELECT bool_or(coalesce(address <<= cidr, false)) FROM user_ip_allowlist WHERE user_id = who AND is_active)
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION user_attributes(u users)
RETURNS TABLE (portfolios text[], jurisdictions text[], branches text[], department text, region text) LANGUAGE sql STABLE AS $$
    SELECT u.portfolios, u.jurisdictions, u.branches, u.department, u.region
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION user_holdings(u users, who uuid, at timestamptz) RETURNS TABLE (holdings json) LANGUAGE sql STABLE AS $$
    SELECT row_to_json(held)
    FROM user_attributes(u) attributes, LATERAL (SELECT
        who AS user_id, attributes,
        nullif(ARRAY(SELECT row_to_json(a)::text FROM (
            SELECT role_id, starts_at, expires_at, coalesce(starts_at > at, false) AS pending
            FROM user_roles WHERE user_id = who AND ended_at IS NULL AND coalesce(expires_at > at, true)) a), '{}')::json[] AS assignments,
        (SELECT json_agg(terms || jsonb_build_object('id', g.id, 'expires_at', expires_at) ORDER BY g.id)
         FROM user_grants g WHERE user_id = who AND ended_at IS NULL AND coalesce(expires_at > at, true)) AS direct
    ) held
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION session_evidence(u users, s sessions, who uuid, device uuid, at timestamptz) RETURNS TABLE (mfa json) LANGUAGE sql STABLE AS $$
    SELECT row_to_json(evidence)
    FROM (SELECT array_agg(type) AS kinds, max(level) AS best FROM user_mfa_factors
          WHERE user_id = who AND verified_at IS NOT NULL AND disabled_at IS NULL) f
    LEFT JOIN (SELECT mfa_level, first_seen_at FROM user_devices WHERE device IS NOT NULL AND id = device AND trusted_until > at LIMIT 1) d ON true,
    LATERAL (SELECT
        f.kinds, f.best, u.mfa_awaits_link AS awaits_link,
        (SELECT count(*) FROM mfa_backup_codes WHERE user_id = who AND used_at IS NULL) AS backup_codes,
        s.mfa_level, s.last_mfa_at, s.created_at AS signed_in_at, s.password_confirmed_at, s.came_by_link,
        d.mfa_level AS device_level, d.first_seen_at AS device_trusted_at
    ) evidence
$$;
-- +migrate StatementEnd

-- A user as pages and the API show them. Its subqueries avoid EXISTS and joins, for which the planner would read whole tables.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION user_account(u users, who uuid, their_manager uuid, at timestamptz) RETURNS TABLE (
    id uuid, email text, name text, username text, phone text, title text, job_description text, department text, branch text, office text,
    manager_id uuid, manager json, mfa_enabled boolean, status text, roles text[], attributes json,
    last_login_at timestamptz, last_login_ip text, failed_login_count integer, locked_until timestamptz,
    force_password_reset boolean, pending_email text, password_updated_at timestamptz, temporary_password_expires_at timestamptz,
    invitation_expires_at timestamptz, offboarded_at timestamptz, version bigint, created_at timestamptz, updated_at timestamptz
) LANGUAGE sql STABLE AS $$
    SELECT u.id, u.email::text, u.name, coalesce(u.username::text, ''), u.phone, u.title, u.job_description,
           coalesce(u.department, ''), array_to_string(u.branches, ', '), u.office, u.manager_id,
           CASE WHEN their_manager IS NOT NULL THEN (SELECT json_build_object('name', m.name, 'email', m.email) FROM users m WHERE m.id = their_manager) END,
           (SELECT true FROM user_mfa_factors WHERE user_id = who AND verified_at IS NOT NULL AND disabled_at IS NULL LIMIT 1) IS TRUE,
           u.status::text,
           ARRAY(SELECT r.name::text FROM user_roles a, LATERAL (SELECT name, position FROM roles WHERE id = a.role_id LIMIT 1) r
                 WHERE a.user_id = who AND ended_at IS NULL AND (starts_at IS NULL OR starts_at <= at) AND (expires_at IS NULL OR expires_at > at)
                 ORDER BY r.position),
           row_to_json(scope), u.last_login_at, host(u.last_login_ip), u.failed_login_count, u.locked_until,
           u.force_password_reset, u.pending_email::text, u.password_updated_at, u.temporary_password_until,
           CASE WHEN u.status = 'invited' THEN (SELECT max(expires_at) FROM invitation_tokens WHERE user_id = who AND voided_at IS NULL) END,
           u.offboarded_at, u.version, u.created_at, u.updated_at
    FROM user_attributes(u) scope
$$;
-- +migrate StatementEnd

-- The profile is the part of user_account that the session does not tell. It costs nothing unless it is named.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION live_session(s sessions, who uuid, device uuid, at timestamptz, address inet) RETURNS TABLE (session json, profile json)
LANGUAGE sql STABLE AS $$
    SELECT row_to_json(live), row_to_json(profile)
    FROM users u JOIN organizations o ON o.id = u.org_id AND o.suspended_at IS NULL,
    session_evidence(u, s, who, device, at), user_holdings(u, who, at), user_allowlist(who, address), user_account(u, who, u.manager_id, at) a,
    LATERAL (SELECT
        s.id, s.org_id, s.user_id, s.stage, replace(encode(s.data, 'base64'), E'\n', '') AS data, s.issued_at, s.last_seen_at, host(s.ip) AS ip,
        s.other_networks, u.email, u.name, u.preferences, o.name AS org_name, o.policy_version, o.settings_version,
        CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug, mfa, holdings, matched IS FALSE AS blocked
    ) live,
    LATERAL (SELECT
        a.username, a.phone, a.title, a.job_description, a.branch, a.office, a.manager_id, a.manager, a.status, a.last_login_at, a.last_login_ip,
        a.failed_login_count, a.locked_until, a.force_password_reset, a.pending_email, a.password_updated_at, a.temporary_password_expires_at,
        a.offboarded_at, a.version, a.created_at, a.updated_at
    ) profile
    WHERE u.id = who AND s.revoked_at IS NULL AND s.expires_at > at AND (u.status = 'active' OR u.locked_until IS NOT NULL)
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION allowlist_matches(who uuid, address inet) RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT matched FROM user_allowlist(who, address));
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION holdings_of(who uuid, at timestamptz) RETURNS json LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT holdings FROM users u, user_holdings(u, u.id, at) WHERE u.id = who);
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION mfa_evidence(who uuid, which_session uuid, at timestamptz) RETURNS json LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT mfa FROM users u LEFT JOIN sessions s ON s.id = which_session, session_evidence(u, s, u.id, s.device_id, at) WHERE u.id = who);
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_sessions(questions json, at timestamptz) RETURNS SETOF json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT (
        SELECT session FROM sessions s, live_session(s, s.user_id, s.device_id, at, q.address) WHERE s.token_hash = q.hash AND s.channel = q.channel)
    FROM ROWS FROM (json_to_recordset(questions) AS (hash text, channel text, address inet)) WITH ORDINALITY q
    ORDER BY q.ordinality;
END $$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_sessions_with_profiles(questions json, at timestamptz) RETURNS SETOF json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT (
        SELECT row_to_json(pair) FROM sessions s, live_session(s, s.user_id, s.device_id, at, q.address) pair
        WHERE s.token_hash = q.hash AND s.channel = q.channel)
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
               (SELECT session FROM application_passes p JOIN sessions s ON s.id = p.session_id, live_session(s, s.user_id, s.device_id, at, q.address)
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
               o.name AS org_name, o.policy_version, o.settings_version, holdings,
               CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug,
               cardinality(k.allowlist) > 0 AND (q.address <<= ANY(k.allowlist)) IS NOT TRUE OR matched IS FALSE AS blocked
        FROM api_keys k
        JOIN users u ON u.id = k.owner_id AND (u.status = 'active' OR u.locked_until IS NOT NULL)
        JOIN organizations o ON o.id = k.org_id AND o.suspended_at IS NULL,
        user_holdings(u, u.id, at), user_allowlist(u.id, q.address)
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
        SELECT u.status, u.status = 'active' OR u.locked_until IS NOT NULL AS able, o.settings_version, holdings
        FROM users u JOIN organizations o ON o.id = u.org_id, user_holdings(u, u.id, at)
        WHERE u.org_id = q.org_id AND u.id = q.user_id AND u.deleted_at IS NULL
    ) standing)
    FROM ROWS FROM (json_to_recordset(questions) AS (org_id uuid, user_id uuid)) WITH ORDINALITY q
    ORDER BY q.ordinality;
END $$;
-- +migrate StatementEnd
