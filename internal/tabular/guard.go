package tabular

import (
	"regexp"
	"strings"
)

// A spreadsheet would run the first of these as a formula, and drop digits from
// the others. Where it takes semicolons for separators, a cell can start after one.
const (
	cellStart = `(^|[;\t\r\n])`
	misread   = `( *[=+\-@]|0\d+$|\d{12,}$)`
)

var (
	unsafeValue  = regexp.MustCompile(cellStart + `('*)` + misread)
	guardedValue = regexp.MustCompile(cellStart + `'('*)` + misread)
	// textFormula is how other programs keep a number as text.
	textFormula = regexp.MustCompile(`^="([+\d][\d ]*)"$`)
)

// guard puts an apostrophe before what a spreadsheet would not take as text.
func guard(value string) string { return unsafeValue.ReplaceAllString(value, `$1'$2$3`) }

// guardApostrophes is guard for a cell that is typed as text. It adds only what unguard would take.
func guardApostrophes(value string) string {
	if !strings.Contains(value, "'") && !strings.HasPrefix(value, `="`) {
		return value
	}
	return guard(value)
}

func unguard(value string) string {
	switch {
	case strings.HasPrefix(value, `="`):
		return textFormula.ReplaceAllString(value, `$1`)
	case strings.Contains(value, "'"):
		return guardedValue.ReplaceAllString(value, `$1$2$3`)
	}
	return value
}
