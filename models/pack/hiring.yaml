label: Hiring
description: HR, hiring managers and senior management around a candidate pipeline.

resources:
  - {name: users, label: Users and roles}
  - {name: jobs, label: Job openings}
  - name: candidates
    label: Candidates
    assigned_by: {department: department}
    actions:
      - {name: review, level: write}
      - {name: decide, level: admin, sensitive: true}
  - {name: interviews, label: Interviews, assigned_by: {department: department}}
  - name: offers
    label: Offers
    actions:
      - {name: approve, level: admin, sensitive: true}
  - {name: reports, label: Reports}
  - {name: settings, label: Settings}
  - {name: audit_logs, label: Audit log}

roles:
  - name: admin
    description: Runs Gatehouse and can reach everything.
    full_access: true

  - name: HR
    description: Runs openings, candidates, interviews and offers.
    grants:
      - {resource: jobs, level: write}
      - {resource: candidates, level: write}
      - {resource: interviews, level: write}
      - {resource: offers, level: write}
      - {resource: reports, level: read}

  - name: manager
    description: Reviews and interviews the candidates for their own department.
    grants:
      - {resource: jobs, level: read}
      - {resource: candidates, level: read, scope: assigned, add: [review]}
      - {resource: interviews, level: write, scope: assigned}

  - name: SMO
    description: Senior management, who read everything, decide on candidates and approve offers.
    grants:
      - {resource: jobs, level: read}
      - {resource: candidates, level: read, add: [decide]}
      - {resource: interviews, level: read}
      - {resource: offers, level: read, add: [approve]}
      - {resource: reports, level: read}

settings:
  MFA_REQUIRED_BY_ROLE:
    admin: {requirement: required}
