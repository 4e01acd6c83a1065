label: Loan servicing
description: Lenders, title, legal, borrowers, investors and regulators.

resources:
  - {name: users, label: Users and roles}
  - name: loans
    label: Loans
    assigned_by: {portfolio: portfolios}
    actions:
      - {name: change_bank_instructions, level: write, sensitive: true}
      - {name: unmask, level: admin, sensitive: true}
  - {name: payments, label: Payments and allocations, assigned_by: {portfolio: portfolios}}
  - name: escrow
    label: Escrow and disbursements
    assigned_by: {jurisdiction: jurisdictions}
    actions:
      - {name: manage_accounts, level: admin}
      - {name: release_disbursement, level: write, sensitive: true}
  - name: investors
    label: Investor positions and distributions
    actions:
      - {name: change_bank_instructions, level: write, sensitive: true}
      - {name: release_distribution, level: write, sensitive: true}
      - {name: unmask, level: admin, sensitive: true}
  - {name: reports, label: Reports}
  - {name: settings, label: Settings}
  - {name: audit_logs, label: Audit log}
  - {name: compliance, label: Compliance notes and annotations}

roles:
  - name: admin
    description: Runs Gatehouse and can reach everything.
    full_access: true

  - name: title
    description: Reads loans, escrow and reports, and makes disbursements in assigned jurisdictions.
    grants:
      - {resource: loans, level: read}
      - {resource: escrow, level: read}
      - {resource: escrow, level: write, scope: assigned}
      - {resource: reports, level: read}

  - name: legal
    description: Reads all records and the audit log, and writes compliance notes.
    grants:
      - {resource: loans, level: read}
      - {resource: payments, level: read}
      - {resource: escrow, level: read}
      - {resource: investors, level: read}
      - {resource: reports, level: read}
      - {resource: audit_logs, level: read}
      - {resource: compliance, level: write}

  - name: lender
    description: Works on loans and payments in assigned portfolios, and reads escrow and investors.
    grants:
      - {resource: loans, level: write, scope: assigned}
      - {resource: payments, level: write, scope: assigned}
      - {resource: escrow, level: read}
      - {resource: investors, level: read}

  - name: borrower
    description: Sees their own loans and statements.
    grants:
      - {resource: loans, level: read, scope: own}

  - name: investor
    description: Sees their own positions, distributions and tax documents.
    grants:
      - {resource: investors, level: read, scope: own}

  - name: regulator
    description: Reads all records and the audit log, with personal data masked.
    masked: true
    grants:
      - {resource: loans, level: read}
      - {resource: payments, level: read}
      - {resource: escrow, level: read}
      - {resource: investors, level: read}
      - {resource: reports, level: read}
      - {resource: audit_logs, level: read}
      - {resource: compliance, level: read}

settings:
  MFA_REQUIRED_BY_ROLE:
    admin: {requirement: required, min_factors: 2}
    regulator: {requirement: required, min_factors: 2}
    title: {requirement: required}
    legal: {requirement: required}
    lender: {requirement: required}
    borrower: {requirement: recommended}
    investor: {requirement: recommended}
