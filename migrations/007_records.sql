-- +migrate Up
-- Every record has these columns. Another system finds its own by external_ref.
-- +migrate StatementBegin
CREATE OR REPLACE PROCEDURE create_record_table(name text, columns text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TABLE IF NOT EXISTS %I (
        id           uuid PRIMARY KEY,
        org_id       uuid NOT NULL REFERENCES organizations,
        external_ref text,
        created_by   uuid NOT NULL,
        created_at   timestamptz NOT NULL,
        updated_at   timestamptz NOT NULL,
        %s,
        FOREIGN KEY (org_id, created_by) REFERENCES users (org_id, id),
        UNIQUE (org_id, id),
        UNIQUE (org_id, external_ref))', name, columns);
    EXECUTE format('CREATE INDEX IF NOT EXISTS %I ON %I (org_id, created_at, id)', name || '_by_created', name);
    CALL confine_to_org(name::regclass);
END $$;
-- +migrate StatementEnd

CALL create_record_table('parties', $$
    kind    text NOT NULL CHECK (kind IN ('borrower', 'investor')),
    name    text NOT NULL,
    email   text,
    phone   text,
    address text,
    user_id uuid,
    FOREIGN KEY (org_id, user_id) REFERENCES users (org_id, id)$$);
CREATE INDEX IF NOT EXISTS parties_by_user ON parties (user_id);

CALL create_record_table('bank_instructions', $$
    party_id                 uuid NOT NULL,
    bank_name_encrypted      bytea NOT NULL,
    routing_number_encrypted bytea,
    account_number_encrypted bytea NOT NULL,
    FOREIGN KEY (org_id, party_id) REFERENCES parties (org_id, id)$$);
CREATE INDEX IF NOT EXISTS bank_instructions_by_party ON bank_instructions (party_id);

CALL create_record_table('loans', $$
    number       text NOT NULL,
    borrower_id  uuid NOT NULL,
    amount       numeric(17, 2) NOT NULL,
    portfolio    text,
    jurisdiction text,
    branch       text,
    region       text,
    assignee_id  uuid,
    status       text CHECK (status IN ('forwarded', 'approved')),
    FOREIGN KEY (org_id, borrower_id) REFERENCES parties (org_id, id),
    FOREIGN KEY (org_id, assignee_id) REFERENCES users (org_id, id),
    CONSTRAINT loans_by_number UNIQUE (org_id, number)$$);
CREATE INDEX IF NOT EXISTS loans_by_borrower ON loans (borrower_id);
CREATE INDEX IF NOT EXISTS loans_by_assignee ON loans (assignee_id);
CREATE INDEX IF NOT EXISTS loans_by_portfolio ON loans (org_id, portfolio);

CALL create_record_table('statements', $$
    loan_id   uuid NOT NULL,
    issued_on date NOT NULL,
    balance   numeric(17, 2) NOT NULL,
    amount    numeric(17, 2) NOT NULL,
    due_on    date,
    FOREIGN KEY (org_id, loan_id) REFERENCES loans (org_id, id)$$);
CREATE INDEX IF NOT EXISTS statements_by_loan ON statements (loan_id);

CALL create_record_table('payments', $$
    loan_id     uuid NOT NULL,
    received_on date NOT NULL,
    amount      numeric(17, 2) NOT NULL,
    principal   numeric(17, 2),
    interest    numeric(17, 2),
    escrow      numeric(17, 2),
    fees        numeric(17, 2),
    memo        text,
    FOREIGN KEY (org_id, loan_id) REFERENCES loans (org_id, id),
    CONSTRAINT payments_add_up CHECK (amount = coalesce(principal, 0) + coalesce(interest, 0) + coalesce(escrow, 0) + coalesce(fees, 0))$$);
CREATE INDEX IF NOT EXISTS payments_by_loan ON payments (loan_id);

CALL create_record_table('escrow_accounts', $$
    loan_id uuid NOT NULL,
    amount  numeric(17, 2) NOT NULL,
    FOREIGN KEY (org_id, loan_id) REFERENCES loans (org_id, id),
    CONSTRAINT escrow_accounts_by_loan UNIQUE (loan_id)$$);

CALL create_record_table('disbursements', $$
    account_id  uuid NOT NULL,
    payee       text NOT NULL,
    purpose     text NOT NULL,
    amount      numeric(17, 2) NOT NULL,
    due_on      date,
    status      text CHECK (status = 'released'),
    FOREIGN KEY (org_id, account_id) REFERENCES escrow_accounts (org_id, id)$$);
CREATE INDEX IF NOT EXISTS disbursements_by_account ON disbursements (account_id);

CALL create_record_table('positions', $$
    investor_id uuid NOT NULL,
    loan_id     uuid NOT NULL,
    amount      numeric(17, 2) NOT NULL,
    FOREIGN KEY (org_id, investor_id) REFERENCES parties (org_id, id),
    FOREIGN KEY (org_id, loan_id) REFERENCES loans (org_id, id)$$);
CREATE INDEX IF NOT EXISTS positions_by_investor ON positions (investor_id);
CREATE INDEX IF NOT EXISTS positions_by_loan ON positions (loan_id);

CALL create_record_table('distributions', $$
    position_id uuid NOT NULL,
    amount      numeric(17, 2) NOT NULL,
    due_on      date NOT NULL,
    status      text CHECK (status = 'released'),
    FOREIGN KEY (org_id, position_id) REFERENCES positions (org_id, id)$$);
CREATE INDEX IF NOT EXISTS distributions_by_position ON distributions (position_id);

CALL create_record_table('tax_documents', $$
    investor_id uuid NOT NULL,
    form        text NOT NULL,
    year_end    date NOT NULL,
    amount      numeric(17, 2) NOT NULL,
    FOREIGN KEY (org_id, investor_id) REFERENCES parties (org_id, id)$$);
CREATE INDEX IF NOT EXISTS tax_documents_by_investor ON tax_documents (investor_id);

CALL create_record_table('compliance_notes', $$
    loan_id uuid NOT NULL,
    topic   text NOT NULL,
    body    text NOT NULL,
    FOREIGN KEY (org_id, loan_id) REFERENCES loans (org_id, id)$$);
CREATE INDEX IF NOT EXISTS compliance_notes_by_loan ON compliance_notes (loan_id);

-- Beside its event, which never changes.
CALL create_record_table('event_annotations', $$
    event_id uuid NOT NULL,
    body     text NOT NULL$$);
CREATE INDEX IF NOT EXISTS event_annotations_by_event ON event_annotations (event_id);
