-- +migrate Up

-- A URL can hold a secret, so only its host is kept in clear.
CREATE TABLE IF NOT EXISTS webhooks (
    id                uuid PRIMARY KEY,
    org_id            uuid NOT NULL REFERENCES organizations,
    name              text NOT NULL,
    host              text NOT NULL,
    url_encrypted     bytea NOT NULL,
    secrets_encrypted bytea NOT NULL,
    overlap_until     timestamptz,
    events            jsonb NOT NULL,
    paused            boolean NOT NULL,
    -- Attempts that have failed since the last success.
    failures          integer NOT NULL DEFAULT 0,
    -- A request is on its way. If its process dies, the claim lapses.
    busy_until        timestamptz NOT NULL DEFAULT '-infinity',
    -- The receiver is down or overloaded, and is left alone.
    resting_until     timestamptz NOT NULL DEFAULT '-infinity',
    checkpoint        text NOT NULL DEFAULT '',
    checkpoint_at     timestamptz NOT NULL DEFAULT '-infinity',
    created_at        timestamptz NOT NULL,
    UNIQUE (org_id, id)
);
CALL confine_to_org('webhooks');

CREATE TABLE IF NOT EXISTS webhook_deliveries (
    id              uuid PRIMARY KEY,
    org_id          uuid NOT NULL,
    webhook_id      uuid NOT NULL,
    type            text NOT NULL,
    event_id        uuid,
    body_encrypted  bytea NOT NULL,
    status          text NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'delivered', 'failed')),
    attempts        integer NOT NULL DEFAULT 0,
    -- Its place in the schedule of retries, which a redelivery starts again.
    retries         integer NOT NULL DEFAULT 0,
    response_status integer,
    duration_ms     integer,
    error           text NOT NULL DEFAULT '',
    last_attempt_at timestamptz,
    next_attempt_at timestamptz CHECK ((next_attempt_at IS NOT NULL) = (status = 'pending')),
    created_at      timestamptz NOT NULL,
    FOREIGN KEY (org_id, webhook_id) REFERENCES webhooks (org_id, id) ON DELETE CASCADE
);
CREATE INDEX IF NOT EXISTS webhook_deliveries_log ON webhook_deliveries (webhook_id, created_at, id);
CREATE INDEX IF NOT EXISTS webhook_deliveries_due ON webhook_deliveries (webhook_id, next_attempt_at, id) WHERE status = 'pending';
CREATE INDEX IF NOT EXISTS webhook_deliveries_failed ON webhook_deliveries (webhook_id) WHERE status = 'failed';
CALL confine_to_org('webhook_deliveries');
