-- +migrate Up
-- How many events of a type an hour held, so that a chart never reads the log.
CREATE TABLE IF NOT EXISTS event_counts (
    org_id     uuid NOT NULL REFERENCES organizations,
    hour       timestamptz NOT NULL,
    event_type text NOT NULL,
    count      bigint NOT NULL,
    PRIMARY KEY (org_id, hour, event_type)
);
CALL confine_to_org('event_counts');

CREATE TABLE IF NOT EXISTS alerts (
    id              uuid PRIMARY KEY,
    org_id          uuid NOT NULL REFERENCES organizations,
    kind            text NOT NULL,
    -- What makes two alerts of a kind the same one.
    subject         text NOT NULL,
    user_id         uuid,
    detail          text NOT NULL,
    count           bigint NOT NULL DEFAULT 1,
    first_at        timestamptz NOT NULL,
    last_at         timestamptz NOT NULL,
    acknowledged_at timestamptz,
    acknowledged_by uuid,
    note            text NOT NULL DEFAULT '',
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, acknowledged_by) REFERENCES users (org_id, id)
);
CREATE UNIQUE INDEX IF NOT EXISTS alerts_open ON alerts (org_id, kind, subject) WHERE acknowledged_at IS NULL;
CREATE INDEX IF NOT EXISTS alerts_acknowledged ON alerts (org_id, kind, subject, last_at) WHERE acknowledged_at IS NOT NULL;
CREATE INDEX IF NOT EXISTS alerts_by_time ON alerts (org_id, last_at, id);
CALL confine_to_org('alerts');

CREATE INDEX IF NOT EXISTS user_grants_by_expiry ON user_grants (org_id, expires_at) WHERE ended_at IS NULL AND expires_at IS NOT NULL;

-- Where a session has been used, besides where it began.
ALTER TABLE sessions ADD COLUMN IF NOT EXISTS other_networks text[] NOT NULL DEFAULT '{}';

-- Everything that a request needs to know about its caller, in one round trip.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION find_session(wanted_hash text, wanted_channel text, at timestamptz, address inet) RETURNS json
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT row_to_json(live) FROM (
        SELECT s.id, s.org_id, s.user_id, s.stage, encode(s.data, 'base64') AS data, s.issued_at, s.last_seen_at, host(s.ip) AS ip,
               s.other_networks, u.email, u.name, u.preferences, o.name AS org_name, o.policy_version, o.settings_version,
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
