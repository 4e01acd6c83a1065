-- +migrate Up

-- Cookies ignore ports, so a host name is one application, in one organisation.
CREATE TABLE IF NOT EXISTS applications (
    id             uuid PRIMARY KEY,
    org_id         uuid NOT NULL REFERENCES organizations,
    name           text NOT NULL,
    host           text NOT NULL CONSTRAINT applications_by_host UNIQUE,
    origin         text NOT NULL,
    honours_limits boolean NOT NULL,
    created_at     timestamptz NOT NULL,
    UNIQUE (org_id, id)
);
CALL confine_to_org('applications');

-- A ticket carries a session from the console to an application's host, once.
CREATE TABLE IF NOT EXISTS application_tickets (
    token_hash     text PRIMARY KEY,
    org_id         uuid NOT NULL,
    application_id uuid NOT NULL,
    session_id     uuid NOT NULL REFERENCES sessions ON DELETE CASCADE,
    browser_hash   text NOT NULL,
    return_path    text NOT NULL,
    expires_at     timestamptz NOT NULL,
    FOREIGN KEY (org_id, application_id) REFERENCES applications (org_id, id) ON DELETE CASCADE
);
CALL confine_to_org('application_tickets');

-- A pass is that host's cookie. It has no life of its own: it only names a session.
CREATE TABLE IF NOT EXISTS application_passes (
    token_hash     text NOT NULL UNIQUE,
    org_id         uuid NOT NULL,
    application_id uuid NOT NULL,
    session_id     uuid NOT NULL REFERENCES sessions ON DELETE CASCADE,
    PRIMARY KEY (session_id, application_id),
    FOREIGN KEY (org_id, application_id) REFERENCES applications (org_id, id) ON DELETE CASCADE
);
CALL confine_to_org('application_passes');

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_application(wanted_host text, pass_hash text, at timestamptz, address inet) RETURNS json
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT row_to_json(gate) FROM (
        SELECT a.id, a.org_id, a.name, a.host, a.origin, a.honours_limits,
               CASE WHEN o.id <> (SELECT first_org_id FROM instance) THEN o.slug END AS org_slug,
               (SELECT find_session(s.token_hash, 'cookie', at, address)
                FROM application_passes p JOIN sessions s ON s.id = p.session_id
                WHERE p.token_hash = pass_hash AND p.application_id = a.id) AS session
        FROM applications a JOIN organizations o ON o.id = a.org_id AND o.suspended_at IS NULL
        WHERE a.host = wanted_host
    ) gate);
END $$;
-- +migrate StatementEnd
