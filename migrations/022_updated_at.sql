-- +migrate Up notransaction
-- One table at a time, since holding several could deadlock with a server that is running.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION note_update() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.updated_at := app_now();
    RETURN NEW;
END $$;
-- +migrate StatementEnd

-- Rows that are already there take the time of this call.
-- +migrate StatementBegin
CREATE OR REPLACE PROCEDURE keep_updated_at(edited regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ADD COLUMN IF NOT EXISTS updated_at timestamptz NOT NULL DEFAULT app_now()', edited);
    EXECUTE format('CREATE OR REPLACE TRIGGER note_update BEFORE UPDATE ON %s FOR EACH ROW EXECUTE FUNCTION note_update()', edited);
END $$;
-- +migrate StatementEnd

CALL keep_updated_at('sessions');
CALL keep_updated_at('refresh_tokens');
CALL keep_updated_at('user_roles');
CALL keep_updated_at('user_grants');
CALL keep_updated_at('user_devices');
CALL keep_updated_at('mfa_backup_codes');
CALL keep_updated_at('mfa_challenges');
CALL keep_updated_at('invitation_tokens');
CALL keep_updated_at('password_reset_tokens');
CALL keep_updated_at('email_change_tokens');
CALL keep_updated_at('mfa_enrollment_tokens');
