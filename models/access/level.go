package access

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"
)

// Level is how much a grant allows on a resource. Each includes those below it.
type Level int

// The levels, lowest first.
const (
	None Level = iota
	Read
	Write
	Admin
)

var levelNames = []string{"none", "read", "write", "admin"}

func (l Level) String() string { return levelNames[l] }

// MarshalText implements encoding.TextMarshaler.
func (l Level) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (l *Level) UnmarshalText(text []byte) error {
	i := slices.Index(levelNames, string(text))
	if i < 0 {
		return fmt.Errorf("level %q is not none, read, write or admin", text)
	}
	*l = Level(i)
	return nil
}

// UnmarshalYAML adds the line to UnmarshalText's error.
func (l *Level) UnmarshalYAML(node *yaml.Node) error {
	if err := l.UnmarshalText([]byte(node.Value)); err != nil {
		return fmt.Errorf("line %d: %w", node.Line, err)
	}
	return nil
}

// Scope is the set of records that a grant covers.
type Scope string

// The scopes.
const (
	All      Scope = "all"
	Own      Scope = "own"
	Assigned Scope = "assigned"
)

// Scopes lists every scope.
var Scopes = []Scope{All, Own, Assigned}
