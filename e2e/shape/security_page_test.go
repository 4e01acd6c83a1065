package shape_test

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	h "gatehouse/e2e/harness"
)

func TestSecurityPageNamesOnlyTestsThatExist(t *testing.T) {
	t.Parallel()
	project, declaration := os.DirFS(h.Root()), regexp.MustCompile(`(?m)^func (Test\w+)\(`)
	exists := map[string]bool{}
	h.Check(t, fs.WalkDir(project, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (path == ".git" || path == "tools"):
			return fs.SkipDir
		case !strings.HasSuffix(path, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(project, path)
		for _, match := range declaration.FindAllStringSubmatch(string(source), -1) {
			exists[match[1]] = true
		}
		return err
	}))

	page, err := fs.ReadFile(project, "docs/security.md")
	h.Check(t, err)
	named := regexp.MustCompile(`\bTest[A-Z]\w+`).FindAllString(string(page), -1)
	h.Equal(t, "the page names tests", len(named) > 0, true)
	for _, name := range named {
		if !exists[name] {
			t.Errorf("docs/security.md names %s, which does not exist", name)
		}
	}
}
