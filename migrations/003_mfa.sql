-- +migrate Up
-- A factor counts from verified_at until disabled_at.
CREATE TABLE IF NOT EXISTS user_mfa_factors (
    id                     uuid PRIMARY KEY,
    org_id                 uuid NOT NULL,
    user_id                uuid NOT NULL,
    type                   text NOT NULL CHECK (type IN ('totp', 'webauthn', 'sms', 'email')),
    label                  text NOT NULL,
    level                  integer NOT NULL DEFAULT 1,
    secret_encrypted       bytea,
    totp_period            integer,
    totp_last_step         bigint NOT NULL DEFAULT 0,
    -- Codes go to the address that was enrolled, so changing an account's email does not move them.
    email                  text,
    phone_e164             text,
    webauthn_credential_id bytea,
    webauthn_public_key    bytea,
    webauthn_sign_count    bigint,
    webauthn_credential    jsonb,
    transports             text[],
    verified_at            timestamptz,
    last_used_at           timestamptz,
    disabled_at            timestamptz,
    created_at             timestamptz NOT NULL DEFAULT now(),
    updated_at             timestamptz NOT NULL DEFAULT now(),
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS user_mfa_factors_by_user ON user_mfa_factors (user_id);
CREATE UNIQUE INDEX IF NOT EXISTS user_mfa_factors_by_credential ON user_mfa_factors (org_id, webauthn_credential_id)
    WHERE webauthn_credential_id IS NOT NULL AND disabled_at IS NULL;
CALL confine_to_org('user_mfa_factors');

CREATE TABLE IF NOT EXISTS mfa_backup_codes (
    id         uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    org_id     uuid NOT NULL,
    user_id    uuid NOT NULL,
    code_hash  text NOT NULL,
    used_at    timestamptz,
    created_at timestamptz NOT NULL DEFAULT now(),
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    UNIQUE (user_id, code_hash)
);
CALL confine_to_org('mfa_backup_codes');

-- A challenge for a passwordless sign-in has neither user nor session.
CREATE TABLE IF NOT EXISTS mfa_challenges (
    id             uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    org_id         uuid NOT NULL REFERENCES organizations,
    user_id        uuid,
    session_id     uuid,
    type           text NOT NULL,
    answer_hash    text NOT NULL,
    challenge_data jsonb NOT NULL,
    ip             inet,
    user_agent     text NOT NULL,
    created_at     timestamptz NOT NULL DEFAULT now(),
    expires_at     timestamptz NOT NULL,
    consumed_at    timestamptz,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, session_id) REFERENCES sessions (org_id, id) ON DELETE CASCADE
);
CREATE INDEX IF NOT EXISTS mfa_challenges_by_answer ON mfa_challenges (answer_hash);
CREATE INDEX IF NOT EXISTS mfa_challenges_by_session ON mfa_challenges (session_id);
CALL confine_to_org('mfa_challenges');

-- Counted by kind, since a wrong code does not say which app it was meant for.
CREATE TABLE IF NOT EXISTS mfa_failures (
    org_id       uuid NOT NULL,
    user_id      uuid NOT NULL,
    type         text NOT NULL,
    failures     integer NOT NULL,
    lock_count   integer NOT NULL DEFAULT 0,
    locked_until timestamptz,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id),
    PRIMARY KEY (user_id, type)
);
CALL confine_to_org('mfa_failures');

CREATE TABLE IF NOT EXISTS user_devices (
    id                 uuid PRIMARY KEY,
    org_id             uuid NOT NULL,
    user_id            uuid NOT NULL,
    device_fingerprint text NOT NULL UNIQUE,
    mfa_level          integer NOT NULL,
    first_seen_at      timestamptz NOT NULL,
    last_seen_at       timestamptz NOT NULL,
    trusted_until      timestamptz NOT NULL,
    last_ip            inet,
    user_agent         text NOT NULL,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CREATE INDEX IF NOT EXISTS user_devices_by_user ON user_devices (user_id);
CALL confine_to_org('user_devices');

CREATE TABLE IF NOT EXISTS mfa_enrollment_tokens (
    LIKE invitation_tokens INCLUDING ALL,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)
);
CALL confine_to_org('mfa_enrollment_tokens');

CREATE TABLE IF NOT EXISTS approvals (
    id           uuid PRIMARY KEY,
    org_id       uuid NOT NULL,
    kind         text NOT NULL,
    subject_id   uuid NOT NULL,
    requested_by uuid NOT NULL,
    reason       text NOT NULL,
    -- What must still be true when it is approved.
    premise      text NOT NULL,
    status       text NOT NULL DEFAULT 'pending'
                 CHECK (status IN ('pending', 'approved', 'declined', 'cancelled', 'expired', 'break_glass')),
    decided_by   uuid,
    note         text NOT NULL DEFAULT '',
    expires_at   timestamptz NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    updated_at   timestamptz NOT NULL DEFAULT now(),
    FOREIGN KEY (org_id, subject_id) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, requested_by) REFERENCES users (org_id, id),
    FOREIGN KEY (org_id, decided_by) REFERENCES users (org_id, id)
);
CREATE UNIQUE INDEX IF NOT EXISTS approvals_pending ON approvals (subject_id, kind) WHERE status = 'pending';
CREATE INDEX IF NOT EXISTS approvals_by_created ON approvals (org_id, created_at, id);
CALL confine_to_org('approvals');

ALTER TABLE users ADD COLUMN IF NOT EXISTS mfa_awaits_link boolean NOT NULL DEFAULT false;

ALTER TABLE sessions
    ADD COLUMN IF NOT EXISTS password_confirmed_at timestamptz,
    ADD COLUMN IF NOT EXISTS came_by_link boolean NOT NULL DEFAULT false,
    ADD COLUMN IF NOT EXISTS device_id uuid;

-- What a user has enrolled, and what one of their sessions has proved.
-- +migrate StatementBegin
CREATE OR REPLACE FUNCTION mfa_evidence(who uuid, which_session uuid, at timestamptz) RETURNS json LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT row_to_json(evidence) FROM (
        SELECT f.kinds, f.best, u.mfa_awaits_link AS awaits_link,
               (SELECT count(*) FROM mfa_backup_codes WHERE user_id = who AND used_at IS NULL) AS backup_codes,
               s.mfa_level, s.last_mfa_at, s.created_at AS signed_in_at, s.password_confirmed_at, s.came_by_link,
               d.mfa_level AS device_level, d.first_seen_at AS device_trusted_at
        FROM users u
        CROSS JOIN (SELECT array_agg(type) AS kinds, max(level) AS best FROM user_mfa_factors
                    WHERE user_id = who AND verified_at IS NOT NULL AND disabled_at IS NULL) f
        LEFT JOIN sessions s ON s.id = which_session
        LEFT JOIN user_devices d ON d.id = s.device_id AND d.trusted_until > at
        WHERE u.id = who
    ) evidence);
END $$;
-- +migrate StatementEnd
