// Package pack holds the policy packs: ready-made resources and roles, as data.
package pack

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"gatehouse/models/access"
	"gatehouse/models/fault"
)

// Default is the pack that setup installs unless another is chosen.
const Default = "loan-servicing"

//go:embed *.yaml
var files embed.FS

// Pack is the policy that an organisation starts with.
type Pack struct {
	Name      string `yaml:"-"`
	Label     string
	Resources []access.Resource
	Roles     []access.Role
	// Settings is a patch over the defaults.
	Settings map[string]any
}

// Load returns a built-in pack.
func Load(name string) (Pack, error) {
	p := Pack{Name: cmp.Or(name, Default)}
	text, err := files.ReadFile(p.Name + ".yaml")
	if err != nil {
		return p, fault.Invalid("pack", "There is no such pack.")
	}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	decoder.KnownFields(true)
	if err := decoder.Decode(&p); err != nil {
		return p, fmt.Errorf("pack %s: %w", p.Name, err)
	}
	for i, resource := range p.Resources {
		p.Resources[i].Actions = slices.Concat(access.StandardActions, resource.Actions)
	}
	for _, role := range p.Roles {
		for i, grant := range role.Grants {
			role.Grants[i].Scope = cmp.Or(grant.Scope, access.All)
		}
	}
	return p, nil
}
