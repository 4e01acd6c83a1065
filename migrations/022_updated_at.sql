-- +migrate Up
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION note_update() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.updated_at := app_now();
    RETURN NEW;
END $$;
-- +migrate StatementEnd

-- Rows that are already there take the time of this migration.
-- +migrate StatementBegin
DO $$
DECLARE
    edited regclass;
BEGIN
    FOREACH edited IN ARRAY '{sessions, refresh_tokens, user_roles, user_grants, user_devices, mfa_backup_codes, mfa_challenges,
                              invitation_tokens, password_reset_tokens, email_change_tokens, mfa_enrollment_tokens}'::regclass[] LOOP
        EXECUTE format('ALTER TABLE %s ADD COLUMN IF NOT EXISTS updated_at timestamptz NOT NULL DEFAULT app_now()', edited);
        EXECUTE format('CREATE OR REPLACE TRIGGER note_update BEFORE UPDATE ON %s FOR EACH ROW EXECUTE FUNCTION note_update()', edited);
    END LOOP;
END $$;
-- +migrate StatementEnd
