package localdb

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

const (
	oldestMajor = 15
	// anyMajor stands for the version of a cluster that has yet to be created.
	anyMajor = 0
)

// usualPlaces is where packages put the binaries that they leave off PATH.
var usualPlaces = []string{
	"/usr/lib/postgresql/*/bin",                          // Debian, Ubuntu
	"/usr/pgsql-*/bin",                                   // Red Hat
	"/usr/libexec/postgresql*",                           // Alpine
	"/opt/homebrew/opt/postgresql*/bin",                  // Homebrew on Apple silicon
	"/usr/local/opt/postgresql*/bin",                     // Homebrew on Intel
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",     // Homebrew on Linux
	"/Applications/Postgres.app/Contents/Versions/*/bin", // Postgres.app
	"/usr/local/pgsql/bin",                               // built from source
}

var majorInBanner = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// supplier knows where to get PostgreSQL's binaries.
type supplier struct {
	chosen    string   // if set, the only directory to consider
	installed []string // directories to try, best first
	download  downloader
}

// order says which binaries are wanted.
type order struct {
	major    int
	account  account // must be able to run them
	cacheDir string  // keeps a download
	scratch  *scratch
}

func supplierFor(o Options) supplier {
	dirs := filepath.SplitList(os.Getenv("PATH"))
	dirs = slices.DeleteFunc(dirs, func(dir string) bool { return !filepath.IsAbs(dir) })
	for _, pattern := range usualPlaces {
		matches, _ := filepath.Glob(pattern) // The patterns are well formed.
		slices.Reverse(matches)              // Newest first.
		dirs = append(dirs, matches...)
	}
	return supplier{chosen: o.BinDir, installed: dirs, download: pinnedDownloader(o.DownloadURL, o.Progress)}
}

// binaries returns a directory of binaries that fill the order.
func (s supplier) binaries(ctx context.Context, want order) (string, error) {
	if s.chosen != "" {
		dir, err := filepath.Abs(s.chosen)
		if err == nil {
			err = want.check(ctx, dir)
		}
		if err != nil {
			return "", withMend(fmt.Errorf("cannot use GATEHOUSE_POSTGRES_BIN: %w", err),
				"unset it, or point it at the bin directory of "+want.String())
		}
		return dir, nil
	}
	for _, dir := range s.installed {
		if want.check(ctx, dir) == nil {
			return dir, nil
		}
	}
	dir, err := s.download.fetch(ctx, want)
	if err != nil {
		return "", withMend(fmt.Errorf("the data folder needs %s, which is not installed, and %w", want, err),
			installAdvice(want.major))
	}
	return dir, nil
}

// check says why the binaries in dir do not fill the order, if they do not.
func (o order) check(ctx context.Context, dir string) error {
	if _, err := os.Stat(filepath.Join(dir, "initdb")); err != nil {
		return err
	}
	banner, err := o.account.command(ctx, dir, "postgres", "--version").CombinedOutput()
	if errors.Is(err, os.ErrPermission) && o.account.borrowed() {
		return fmt.Errorf("only root can run the binaries in %s, and PostgreSQL refuses root", dir)
	}
	version := majorInBanner.FindSubmatch(banner)
	if err != nil || version == nil {
		return errors.New(complaint(banner, err))
	}
	major, err := strconv.Atoi(string(version[1]))
	if err != nil || major < oldestMajor || (o.major != anyMajor && major != o.major) {
		return fmt.Errorf("%s holds PostgreSQL %s", dir, version[1])
	}
	return nil
}

func (o order) String() string {
	if o.major == anyMajor {
		return fmt.Sprintf("PostgreSQL %d or later", oldestMajor)
	}
	return fmt.Sprintf("PostgreSQL %d", o.major)
}
