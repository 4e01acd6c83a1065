-- +migrate Up
-- The session that an event happened in. A sign-in has none yet, and names the one that it opens.
CREATE OR REPLACE FUNCTION session_of_event(details jsonb) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(details ->> 'actor_session_id', details ->> 'session_id');

-- The thing that an event is about, where that is not only a user.
CREATE OR REPLACE FUNCTION resource_of_event(details jsonb) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(details ->> 'record_id', details ->> 'key_id', details ->> 'webhook_id', details ->> 'application_id', details ->> 'role_id');

-- Columns, since row security hides an index from jsonb's operators.
ALTER TABLE auth_events
    ADD COLUMN IF NOT EXISTS session_id text GENERATED ALWAYS AS (session_of_event(details)) STORED,
    ADD COLUMN IF NOT EXISTS resource_id text GENERATED ALWAYS AS (resource_of_event(details)) STORED;
CREATE INDEX IF NOT EXISTS auth_events_by_session ON auth_events (session_id) WHERE session_id IS NOT NULL;
CREATE INDEX IF NOT EXISTS auth_events_by_resource ON auth_events (resource_id, occurred_at, seq) WHERE resource_id IS NOT NULL;
