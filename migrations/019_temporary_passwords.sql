-- +migrate Up

-- Set while the password is one that somebody else was shown.
ALTER TABLE users ADD COLUMN IF NOT EXISTS temporary_password_until timestamptz;
