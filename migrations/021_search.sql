-- +migrate Up
-- So many users share each trigram that a search through them slows down as users are added. Few share a
-- run of six characters. Every third run is kept, and a search tries each of the three ways to line up with them.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION runs_of_six(phrase text, first integer) RETURNS integer[] LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    runs integer[] := '{}';
BEGIN
    FOR start IN first..length(phrase) - 5 BY 3 LOOP
        runs := runs || hashtext(substr(phrase, start, 6));
    END LOOP;
    RETURN runs;
END $$;
-- +migrate StatementEnd

CREATE INDEX IF NOT EXISTS users_by_runs ON users USING gin (runs_of_six(search_key, 1));
ANALYZE users;

-- Row security would hide both indexes. The limit is for a caller that has a better way once the matches are many.
-- It replaces search_users and first_users_like, which stay for the servers that have yet to be upgraded.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION users_containing(phrase text, most integer DEFAULT NULL) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 100
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_custom_plan
SET max_parallel_workers_per_gather = 0 SET jit = off AS $$
BEGIN
    RETURN QUERY SELECT id FROM users WHERE org_id = current_org() AND deleted_at IS NULL AND CASE
        WHEN length(phrase) < 8 THEN search_key LIKE '%' || replace(replace(replace(phrase, '\', '\\'), '%', '\%'), '_', '\_') || '%'
        ELSE strpos(search_key, phrase) > 0 AND (
            runs_of_six(search_key, 1) @> runs_of_six(phrase, 1) OR
            runs_of_six(search_key, 1) @> runs_of_six(phrase, 2) OR
            runs_of_six(search_key, 1) @> runs_of_six(phrase, 3))
    END LIMIT most;
END $$;
-- +migrate StatementEnd
