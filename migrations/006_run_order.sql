-- +migrate Up
-- A row can depend on a later line, as a person does on their manager.
ALTER TABLE bulk_rows ADD COLUMN IF NOT EXISTS turn integer NOT NULL DEFAULT 0;
CREATE INDEX IF NOT EXISTS bulk_rows_in_turn ON bulk_rows (run_id, turn, line) WHERE outcome = 'waiting';
DROP INDEX IF EXISTS bulk_rows_waiting;
