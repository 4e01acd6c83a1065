package store

import (
	"strconv"
	"strings"
)

// Where gathers the conditions of a query, and their arguments.
type Where struct {
	conditions []string
	Args       []any
}

// And adds a condition in which each ? stands for the next argument.
func (w *Where) And(condition string, args ...any) {
	for _, arg := range args {
		w.Args = append(w.Args, arg)
		condition = strings.Replace(condition, "?", "$"+strconv.Itoa(len(w.Args)), 1)
	}
	w.conditions = append(w.conditions, "("+condition+")")
}

func (w *Where) String() string { return " WHERE " + strings.Join(w.conditions, " AND ") }

var likeEscaper = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// Containing returns the LIKE pattern that finds text, taken literally.
func Containing(text string) string { return "%" + likeEscaper.Replace(text) + "%" }
