-- +migrate Up

-- Events that wait to be sealed. A row commits with its event, so one that
-- commits late is not skipped. The stamp shows that Gatehouse wrote the event.
CREATE TABLE IF NOT EXISTS ledger_queue (
    org_id   uuid NOT NULL,
    seq      bigint NOT NULL,
    event_id uuid NOT NULL,
    stamp    text NOT NULL,
    PRIMARY KEY (org_id, seq)
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);
CALL confine_to_org('ledger_queue');

-- The newest checkpoint, and the hashes that sealing goes on from.
CREATE TABLE IF NOT EXISTS ledgers (
    org_id     uuid PRIMARY KEY REFERENCES organizations,
    size       bigint NOT NULL,
    edge       bytea NOT NULL,
    checkpoint text NOT NULL
);
CALL confine_to_org('ledgers');

-- A leaf stays when its event is archived, since later proofs need its hashes: its
-- own, and the root of each subtree that it completes.
CREATE TABLE IF NOT EXISTS ledger_leaves (
    org_id      uuid NOT NULL,
    position    bigint NOT NULL,
    event_id    uuid NOT NULL UNIQUE,
    seq         bigint NOT NULL,
    occurred_at timestamptz NOT NULL,
    hashes      bytea NOT NULL,
    stamp       text NOT NULL,
    PRIMARY KEY (org_id, position)
);
CREATE INDEX IF NOT EXISTS ledger_leaves_by_time ON ledger_leaves (org_id, occurred_at) INCLUDE (position);
CALL confine_to_org('ledger_leaves');

CREATE TABLE IF NOT EXISTS ledger_checkpoints (
    org_id uuid NOT NULL,
    size   bigint NOT NULL,
    signed text NOT NULL,
    PRIMARY KEY (org_id, size, signed)
);
CALL confine_to_org('ledger_checkpoints');

-- The sizes of the checkpoints that people took away. Exports prove the way from each.
CREATE TABLE IF NOT EXISTS ledger_handouts (
    org_id uuid NOT NULL,
    size   bigint NOT NULL,
    PRIMARY KEY (org_id, size)
);
CALL confine_to_org('ledger_handouts');

-- How far each reader of sealed events has come.
CREATE TABLE IF NOT EXISTS ledger_cursors (
    org_id   uuid NOT NULL,
    name     text NOT NULL,
    position bigint NOT NULL DEFAULT 0,
    PRIMARY KEY (org_id, name)
);
CALL confine_to_org('ledger_cursors');

-- A file of the archive: the events from first up to stop.
CREATE TABLE IF NOT EXISTS ledger_segments (
    org_id      uuid NOT NULL,
    first       bigint NOT NULL,
    stop        bigint NOT NULL,
    archived_at timestamptz NOT NULL,
    kept_until  timestamptz NOT NULL,
    expired     boolean NOT NULL,
    stamp       text NOT NULL,
    PRIMARY KEY (org_id, first)
);
CALL confine_to_org('ledger_segments');

-- What archived events last said of each user, role, grant, allowlist entry and factor.
CREATE TABLE IF NOT EXISTS ledger_facts (
    org_id  uuid NOT NULL,
    kind    text NOT NULL,
    user_id uuid NOT NULL,
    item    text NOT NULL,
    value   text,
    seq     bigint NOT NULL,
    PRIMARY KEY (org_id, kind, user_id, item)
);
CALL confine_to_org('ledger_facts');

-- Vouches for ledger_facts as they stood when this many events had been archived.
CREATE TABLE IF NOT EXISTS ledger_fact_stamps (
    org_id uuid PRIMARY KEY,
    stamp  text NOT NULL
);
CALL confine_to_org('ledger_fact_stamps');

CREATE TABLE IF NOT EXISTS integrity_reports (
    org_id uuid PRIMARY KEY REFERENCES organizations,
    report jsonb NOT NULL,
    stamp  text NOT NULL
);
CALL confine_to_org('integrity_reports');

CREATE INDEX IF NOT EXISTS auth_events_by_address ON auth_events (org_id, ip, occurred_at, seq);

-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION refuse_rewrite() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' AND current_setting('gatehouse.archiving', true) = 'on' THEN
        RETURN NULL;
    END IF;
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'insufficient_privilege';
END $$;
-- +migrate StatementEnd

-- The one way in which events leave: those of one segment, and none that is recent.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION remove_archived_events(segment_first bigint) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    segment ledger_segments;
    removed bigint;
BEGIN
    SELECT * INTO STRICT segment FROM ledger_segments WHERE org_id = current_org() AND first = segment_first;
    PERFORM set_config('gatehouse.archiving', 'on', true);
    DELETE FROM auth_events e USING ledger_leaves l
    WHERE l.org_id = segment.org_id AND l.position >= segment.first AND l.position < segment.stop
      AND e.id = l.event_id AND e.org_id = l.org_id AND e.occurred_at < app_now() - interval '29 days';
    GET DIAGNOSTICS removed = ROW_COUNT;
    PERFORM set_config('gatehouse.archiving', '', true);
    DELETE FROM ledger_checkpoints WHERE org_id = segment.org_id AND size < segment.stop;
    RETURN removed;
END $$;
-- +migrate StatementEnd

-- Each organisation's sealed size, and whether events wait.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION ledger_states() RETURNS json
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT json_agg(json_build_object('org', o.id, 'size', coalesce(l.size, 0),
                                              'waiting', (SELECT min(seq) FROM ledger_queue q WHERE q.org_id = o.id) IS NOT NULL))
            FROM organizations o LEFT JOIN ledgers l ON l.org_id = o.id);
END $$;
-- +migrate StatementEnd
