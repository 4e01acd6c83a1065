package example

import (
	"maps"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
)

// Maker makes examples from the schemas of one document.
type Maker struct {
	Schemas huma.Registry
	// Brief leaves out the optional fields that say little, as a request would.
	Brief bool
}

// Of returns a JSON value for the schema. The name of its field picks a fitting one.
func (m Maker) Of(name string, s *huma.Schema) any { return m.value(name, s, nil) }

// within holds the references being expanded, since a type may contain itself.
func (m Maker) value(name string, s *huma.Schema, within []string) any {
	switch {
	case s.Ref != "":
		if slices.Contains(within, s.Ref) {
			return nil
		}
		return m.value(name, m.Schemas.SchemaFromRef(s.Ref), append(within, s.Ref))
	case len(s.Examples) > 0:
		return s.Examples[0]
	case s.Default != nil:
		return s.Default
	case len(s.Enum) > 0:
		return choice(s.Enum)
	case len(s.OneOf)+len(s.AnyOf) > 0:
		return m.value(name, slices.Concat(s.OneOf, s.AnyOf)[0], within)
	case s.Nullable && !m.Brief && usuallyNull.MatchString(name):
		return nil
	}
	switch s.Type {
	case huma.TypeObject:
		return m.object(name, s, within)
	case huma.TypeArray:
		if item := m.value(name, s.Items, within); item != nil {
			return []any{item}
		}
		return []any{}
	case huma.TypeString:
		return text(name, s)
	case huma.TypeInteger, huma.TypeNumber:
		return number(name, s)
	case huma.TypeBoolean:
		return usuallyTrue.MatchString(name)
	}
	if name == "value" {
		return "North"
	}
	return map[string]any{}
}

func (m Maker) object(name string, s *huma.Schema, within []string) map[string]any {
	fields := map[string]any{}
	if values, ok := s.AdditionalProperties.(*huma.Schema); ok && keys[name] != "" {
		fields[keys[name]] = m.value(keys[name], values, within)
	}
	for _, field := range m.shown(s) {
		if value := m.value(field, s.Properties[field], within); value != nil || s.Properties[field].Nullable {
			fields[field] = value
		}
	}
	return fields
}

func (m Maker) shown(s *huma.Schema) []string {
	all := slices.Sorted(maps.Keys(s.Properties))
	if !m.Brief {
		return all
	}
	brief := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		return !slices.Contains(s.Required, name) && !telling.MatchString(name)
	})
	if len(brief) == 0 {
		return all[:min(1, len(all))]
	}
	return brief
}

func choice(values []any) any {
	for _, usual := range []any{"active", "authenticated", "read"} {
		if slices.Contains(values, usual) {
			return usual
		}
	}
	return values[max(0, slices.IndexFunc(values, func(v any) bool { return v != "" }))]
}

func text(name string, s *huma.Schema) string {
	value := formats[s.Format]
	if value == "" || value == sampleTime && strings.Contains(name, "expires") {
		value = byName(name)
	}
	if s.MinLength != nil {
		value += strings.Repeat("x", max(0, *s.MinLength-len(value)))
	}
	if s.MaxLength != nil {
		value = value[:min(len(value), *s.MaxLength)]
	}
	return value
}

func number(name string, s *huma.Schema) float64 {
	value := 1.0
	switch {
	case usuallyZero.MatchString(name):
		value = 0
	case s.Type == huma.TypeNumber && !strings.HasSuffix(name, "rate"):
		value = 1250.75
	}
	if s.Minimum != nil {
		value = max(value, *s.Minimum)
	}
	if s.Maximum != nil {
		value = min(value, *s.Maximum)
	}
	return value
}
