label: Property management
description: Client admins, property managers and reservation agents.

resources:
  - {name: users, label: Users and roles}
  - {name: properties, label: Properties, assigned_by: {portfolio: portfolios}}
  - name: reservations
    label: Reservations
    assigned_by: {portfolio: portfolios}
    actions:
      - {name: cancel, level: write}
      - {name: refund, level: admin, sensitive: true}
  - {name: guests, label: Guests}
  - {name: reports, label: Reports}
  - {name: settings, label: Settings}
  - {name: audit_logs, label: Audit log}

roles:
  - name: system_admin
    description: Runs Gatehouse and can reach everything.
    full_access: true

  - name: client_admin
    description: Runs the business and its staff, but not the system.
    manages: [property_manager, reservation_agent, viewer]
    grants:
      - {resource: users, level: write}
      - {resource: properties, level: admin}
      - {resource: reservations, level: admin}
      - {resource: guests, level: admin}
      - {resource: reports, level: admin}
      - {resource: audit_logs, level: read}

  - name: property_manager
    description: Runs the properties in their portfolios, and refunds their reservations.
    parent: reservation_agent
    grants:
      - {resource: properties, level: read}
      - {resource: properties, level: write, scope: assigned}
      - {resource: reservations, level: write}
      - {resource: reservations, level: admin, scope: assigned}
      - {resource: reports, level: write}

  - name: reservation_agent
    description: Makes, changes and cancels reservations.
    parent: viewer
    grants:
      - {resource: reservations, level: write}
      - {resource: guests, level: write}

  - name: viewer
    description: Reads properties, reservations and reports.
    grants:
      - {resource: properties, level: read}
      - {resource: reservations, level: read}
      - {resource: reports, level: read}

settings:
  MFA_REQUIRED_BY_ROLE:
    system_admin: {requirement: required}
    client_admin: {requirement: required}
