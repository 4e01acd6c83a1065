-- +migrate Up
ALTER TABLE users ADD COLUMN IF NOT EXISTS job_description text NOT NULL DEFAULT '';

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION follow_user_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF (OLD.name, OLD.email::text, OLD.pending_email, OLD.username, OLD.phone, OLD.title, OLD.job_description, OLD.office, OLD.manager_id,
        OLD.portfolios, OLD.jurisdictions, OLD.branches, OLD.department, OLD.region) IS DISTINCT FROM
       (NEW.name, NEW.email::text, NEW.pending_email, NEW.username, NEW.phone, NEW.title, NEW.job_description, NEW.office, NEW.manager_id,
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
BEFORE UPDATE OF name, email, pending_email, username, phone, title, job_description, office, manager_id,
                 portfolios, jurisdictions, branches, department, region, status
ON users FOR EACH ROW EXECUTE FUNCTION follow_user_change();

-- A user as pages and the API show them. Like user_holdings it is folded into the query that names it.
-- Its subqueries avoid EXISTS and joins, for which the planner would read whole tables. They are given
-- the two ids apart, since naming u in one would copy the whole row.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION user_account(u users, who uuid, their_manager uuid, at timestamptz) RETURNS TABLE (
    id uuid, email text, name text, username text, phone text, title text, job_description text, department text, branch text, office text,
    manager_id uuid, manager json, mfa_enabled boolean, status text, roles text[], attributes json,
    last_login_at timestamptz, last_login_ip text, failed_login_count integer, locked_until timestamptz,
    force_password_reset boolean, pending_email text, password_updated_at timestamptz, temporary_password_expires_at timestamptz,
    invitation_expires_at timestamptz, offboarded_at timestamptz, version bigint, created_at timestamptz, updated_at timestamptz
) LANGUAGE sql STABLE AS $$
    SELECT u.id, u.email::text, u.name, coalesce(u.username::text, ''), u.phone, u.title, u.job_description,
           coalesce(u.department, ''), array_to_string(u.branches, ', '), u.office,
           u.manager_id, (SELECT json_build_object('name', m.name, 'email', m.email) FROM users m WHERE m.id = their_manager),
           (SELECT true FROM user_mfa_factors WHERE user_id = who AND verified_at IS NOT NULL AND disabled_at IS NULL LIMIT 1) IS TRUE,
           u.status::text,
           ARRAY(SELECT r.name::text FROM user_roles a, LATERAL (SELECT name, position FROM roles WHERE id = a.role_id LIMIT 1) r
                 WHERE a.user_id = who AND ended_at IS NULL AND (starts_at IS NULL OR starts_at <= at) AND (expires_at IS NULL OR expires_at > at)
                 ORDER BY r.position),
           json_build_object('portfolios', u.portfolios, 'jurisdictions', u.jurisdictions, 'branches', u.branches, 'department', u.department, 'region', u.region),
           u.last_login_at, host(u.last_login_ip), u.failed_login_count, u.locked_until,
           u.force_password_reset, u.pending_email::text, u.password_updated_at, u.temporary_password_until,
           CASE WHEN u.status = 'invited' THEN (SELECT max(expires_at) FROM invitation_tokens WHERE user_id = who AND voided_at IS NULL) END,
           u.offboarded_at, u.version, u.created_at, u.updated_at
$$;
-- +migrate StatementEnd

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_sessions_with_accounts(questions json, at timestamptz) RETURNS SETOF json
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT (SELECT row_to_json(pair) FROM (
        SELECT session, (SELECT a FROM users u, user_account(u, u.id, u.manager_id, at) a WHERE u.id = s.user_id) AS account
        FROM sessions s, live_session(s, at, q.address) WHERE s.token_hash = q.hash AND s.channel = q.channel
    ) pair)
    FROM ROWS FROM (json_to_recordset(questions) AS (hash text, channel text, address inet)) WITH ORDINALITY q
    ORDER BY q.ordinality;
END $$;
-- +migrate StatementEnd
