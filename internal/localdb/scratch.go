package localdb

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	// scratchParent ignores TMPDIR, which may be long, or closed to other users.
	scratchParent = "/tmp"
	scratchPrefix = "gatehouse-postgres-"
)

// scratch is one run's directory for what cannot live in the data folder. It is
// made on first use under a fresh random name, so nobody can have prepared it.
type scratch struct {
	link string   // leads other processes, and the next run, to the directory
	dir  *os.File // locked while in use, which also keeps systemd-tmpfiles away
}

// newScratch clears away the directory of a run that was killed.
func newScratch(link string) (*scratch, error) {
	if path, ok := followScratchLink(link); ok {
		// In a copy of a data folder, the link leads to the original's directory.
		if inUse, err := isLocked(path); err == nil && !inUse {
			_ = os.RemoveAll(path) // Litter in /tmp is no reason to fail.
		}
	}
	return &scratch{link: link}, removeIfPresent(link)
}

// path returns where to put name in the directory.
func (s *scratch) path(name string) (string, error) {
	if s.dir == nil {
		if err := s.create(); err != nil {
			return "", withMend(fmt.Errorf("cannot make a directory for PostgreSQL: %w", err),
				"make "+scratchParent+" writable")
		}
	}
	return filepath.Join(s.dir.Name(), name), nil
}

func (s *scratch) create() error {
	path, err := os.MkdirTemp(scratchParent, scratchPrefix)
	if err != nil {
		return err
	}
	if s.dir, err = os.Open(path); err != nil { //nolint:gosec // It was made just now.
		return err
	}
	_, err = tryLock(s.dir, unix.LOCK_EX)
	// A borrowed account must pass through; what is inside guards itself.
	return cmp.Or(err, s.dir.Chmod(0o711), os.Symlink(path, s.link))
}

func (s *scratch) remove() error {
	if s.dir == nil {
		return nil
	}
	return cmp.Or(os.RemoveAll(s.dir.Name()), s.dir.Close(), removeIfPresent(s.link))
}

// followScratchLink trusts only a directory owned by whoever made the link:
// once /tmp has been cleared, anyone could make another of the same name.
func followScratchLink(link string) (string, bool) {
	path, err := os.Readlink(link)
	if err != nil || filepath.Dir(path) != scratchParent || !strings.HasPrefix(filepath.Base(path), scratchPrefix) {
		return "", false
	}
	linkInfo, linkErr := os.Lstat(link)
	dirInfo, dirErr := os.Lstat(path)
	return path, linkErr == nil && dirErr == nil && dirInfo.IsDir() && ownerOf(dirInfo).Uid == ownerOf(linkInfo).Uid
}
