label: Branch lending
description: Officers, managers with approval limits, and support, by branch.

resources:
  - {name: users, label: Users and roles}
  - name: loans
    label: Loans
    actions:
      - {name: review_application, level: write}
      - {name: request_documents, level: write}
      - {name: run_scoring, level: write}
      - {name: forward_for_approval, level: write}
      - {name: assign, level: admin}
      - {name: approve_application, level: admin}
      - {name: approve_loan, level: admin, sensitive: true}
      - {name: override_decision, level: admin, sensitive: true}
      - {name: disburse_loan, level: admin, sensitive: true}
      - {name: mark_default, level: admin}
      - {name: write_off, level: admin, sensitive: true}
      - {name: change_bank_instructions, level: admin, sensitive: true}
      - {name: unmask, level: admin, sensitive: true}
  - {name: loan_products, label: Loan products}
  - {name: customers, label: Customers}
  - {name: payments, label: Payments and transactions}
  - name: support_tickets
    label: Support tickets
    actions:
      - {name: process_request, level: write}
  - {name: reports, label: Reports}
  - {name: compliance, label: Compliance notes and annotations}
  - {name: settings, label: Settings}
  - {name: audit_logs, label: Audit log}

roles:
  - name: admin
    description: The system administrator, who can reach everything.
    full_access: true

  - name: manager
    description: Looks after the staff of their own department, and reads their region's loans.
    manages: [loan_officer, support_agent, reports_analyst, data_entry]
    grants:
      - resource: users
        level: write
        conditions: [{attribute: department, op: eq, user_attribute: department}]
      - resource: loans
        level: read
        conditions: [{attribute: region, op: eq, user_attribute: region}]
      - {resource: reports, level: read}

  - name: loan_officer
    description: Reviews the applications assigned to them, and forwards them for approval.
    grants:
      - {resource: loans, level: write, scope: assigned}
      - {resource: loan_products, level: read}
      - {resource: customers, level: read, add: [update]}
      - {resource: reports, level: read}

  - name: loan_manager
    description: Runs the loans of their own branches, and approves up to 500,000.
    parent: loan_officer
    grants:
      - resource: loans
        level: write
        add: [assign, approve_application, disburse_loan, mark_default, write_off]
        conditions: [{attribute: branch, op: in, user_attribute: branches}]
      - resource: loans
        level: none
        add: [approve_loan, override_decision]
        conditions:
          - {attribute: amount, op: lte, value: 500000}
          - {attribute: branch, op: in, user_attribute: branches}
      - {resource: loan_products, level: write}
      - {resource: reports, level: write}

  - name: support_agent
    description: Reads customers and their transactions, and handles their requests.
    grants:
      - {resource: customers, level: read}
      - {resource: payments, level: read}
      - {resource: support_tickets, level: write}

  - name: compliance_officer
    description: Reads records and the audit log, and writes compliance notes.
    grants:
      - {resource: loans, level: read}
      - {resource: customers, level: read}
      - {resource: payments, level: read}
      - {resource: reports, level: read}
      - {resource: audit_logs, level: read}
      - {resource: compliance, level: write}

  - name: reports_analyst
    description: Builds reports from loans and payments.
    grants:
      - {resource: loans, level: read}
      - {resource: payments, level: read}
      - {resource: reports, level: write}

  - name: data_entry
    description: Enters and corrects customers, and their branches' applications.
    grants:
      - {resource: customers, level: write}
      - resource: loans
        level: read
        add: [create, update]
        conditions: [{attribute: branch, op: in, user_attribute: branches}]

settings:
  MFA_REQUIRED_BY_ROLE:
    admin: {requirement: required, min_factors: 2}
    manager: {requirement: required}
    loan_manager: {requirement: required}
    loan_officer: {requirement: required}
    compliance_officer: {requirement: required}
