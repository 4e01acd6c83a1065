package pack

import (
	"gatehouse/models/access"
	"gatehouse/models/internal/store"
)

// Install writes the pack into a new organisation.
func (p Pack) Install(tx *store.Tx) error {
	for position, resource := range p.Resources {
		if err := tx.Exec(`
			WITH added AS (INSERT INTO resources (org_id, name, label, actions, position) VALUES ($1, $2, $3, $4, $5))
			INSERT INTO permissions (org_id, resource, level) SELECT $1, $2, unnest('{none,read,write,admin}'::text[])`,
			tx.Org, resource.Name, resource.Label, store.JSON(resource.Actions), position); err != nil {
			return err
		}
	}
	for position, role := range p.Roles {
		if err := installRole(tx, role, position); err != nil {
			return err
		}
	}
	return nil
}

func installRole(tx *store.Tx, role access.Role, position int) error {
	id := store.NewID()
	if err := tx.Exec(`
		INSERT INTO roles (id, org_id, name, description, full_access, masked, position, created_at, updated_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $8)`,
		id, tx.Org, role.Name, role.Description, role.FullAccess, role.Masked, position, tx.Now); err != nil {
		return err
	}
	for _, grant := range role.Grants {
		if err := tx.Exec(`
			INSERT INTO role_permissions (org_id, role_id, permission_id, scope)
			SELECT org_id, $2, id, $5::jsonb - 'resource' - 'level' FROM permissions
			WHERE org_id = $1 AND resource = $3 AND level = $4`,
			tx.Org, id, grant.Resource, grant.Level.String(), store.JSON(grant)); err != nil {
			return err
		}
	}
	return nil
}
