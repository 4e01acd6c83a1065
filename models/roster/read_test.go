package roster

import (
	"slices"
	"strings"
	"testing"
)

func TestMatchColumns(t *testing.T) {
	for _, c := range []struct{ headers, corrections, want string }{
		{"E-Mail *|FULL_NAME|Rôle (optional)|Shoe size|", "", "email name roles ignore ignore"},
		{"Work email|Email", "", "ignore email"},
		{"Work email|Email", "email:1", "email ignore"},
		{"Email|Status|Called", "ignore:status|name:CALLED", "email ignore name"},
		{"Email|Mobile|Tel", "", "“Mobile” (column 2) and “Tel” (column 3) could both be Phone"},
		{"Email|Name", "email:1|email:2", "could both be Email"},
		{"Email", "shoe:1", "no field named"},
		{"Email", "name:0", "no column"},
		{"Contact", "", "No column is headed Email"},
	} {
		columns, err := matchColumns(strings.Split(c.headers, "|"), strings.FieldsFunc(c.corrections, func(r rune) bool { return r == '|' }))
		var fields []string
		for _, column := range columns {
			fields = append(fields, string(column.Field))
		}
		if got := strings.Join(fields, " "); err == nil && got != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}

func TestSamplesShowNoSecret(t *testing.T) {
	var report Report
	file := "email,Old pass,notes\na@example.com,typed-secret,$2b$10$" + strings.Repeat("a", 53)
	if _, err := read([]byte(file), Options{}, &report); err != nil {
		t.Fatal(err)
	}
	if c := report.Columns; c[0].Sample != "a@example.com" || c[1].Sample != "" || c[2].Sample != "" {
		t.Errorf("columns = %+v", c)
	}
}

func TestManagersComeFirst(t *testing.T) {
	entries, err := read([]byte(`email,manager
a@example.com,c@example.com
b@example.com,elsewhere@example.com
c@example.com,d@example.com
d@example.com
e@example.com,e@example.com
`), Options{}, new(Report))
	if err != nil {
		t.Fatal(err)
	}
	var lines []int
	for _, e := range managersFirst(entries, index(entries)) {
		if lines = append(lines, e.line); (e.problem != "") != (e.line == 6) {
			t.Errorf("line %d: %q", e.line, e.problem)
		}
	}
	if !slices.Equal(lines, []int{5, 4, 2, 3, 6}) {
		t.Errorf("order = %v", lines)
	}
}
