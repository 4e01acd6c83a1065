package atomicfile_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"gatehouse/internal/atomicfile"
)

func TestCreateSparesAFileThatAppearsMeanwhile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "file")
	err := atomicfile.Create(path, func(io.Writer) error { return os.WriteFile(path, []byte("theirs"), 0o600) })
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(folder)
	if !errors.Is(err, fs.ErrExist) || string(content) != "theirs" || len(entries) != 1 {
		t.Errorf("error %v, content %q, files %v", err, content, entries)
	}
}
