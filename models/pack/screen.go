package pack

import (
	"fmt"

	"go.yaml.in/yaml/v3"

	"gatehouse/models/fault"
)

// Each is far beyond any real policy.
const (
	mostLevels = 32
	mostKeys   = 500
	mostText   = 2 << 20
)

// screen refuses a small file that would cost much to decode: the decoder
// compares every two keys of a mapping, and writes out every alias.
type screen struct{ text int }

func (s *screen) check(node *yaml.Node, level int) error {
	switch s.text += len(node.Value) + 1; {
	case level > mostLevels:
		return refuseAt(node, "this is nested too deeply")
	case s.text > mostText:
		return refuseAt(node, "the file is too large with its aliases written out")
	case node.Kind == yaml.AliasNode:
		return s.check(node.Alias, level+1)
	case node.Kind == yaml.MappingNode:
		if err := checkKeys(node); err != nil {
			return err
		}
	}
	for _, child := range node.Content {
		if err := s.check(child, level+1); err != nil {
			return err
		}
	}
	return nil
}

func checkKeys(mapping *yaml.Node) error {
	lines := map[string]int{}
	for i := 0; i < len(mapping.Content); i += 2 {
		key := mapping.Content[i]
		if first, repeated := lines[key.Value]; repeated {
			return refuseAt(key, fmt.Sprintf("%.60q is given twice, first on line %d", key.Value, first))
		}
		if lines[key.Value] = key.Line; len(lines) > mostKeys {
			return refuseAt(key, "there are too many keys here")
		}
	}
	return nil
}

func refuseAt(node *yaml.Node, problem string) error {
	return fault.Invalid("file", fmt.Sprintf("Line %d: %s.", node.Line, problem))
}
