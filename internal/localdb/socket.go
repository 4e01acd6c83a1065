package localdb

import (
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"
)

const (
	// port only names the socket: nothing listens on TCP.
	port       = "5432"
	socketName = ".s.PGSQL." + port

	// longestSocketPath is the limit on macOS, which is the stricter.
	longestSocketPath = 103

	scratchSocketDir = "socket"
)

// socketDir is the socket's directory under the name that each side can use.
type socketDir struct {
	forServer, forClients string
}

// placeSocket puts the socket in the cluster, which is private already, or
// failing that in the scratch directory.
func (c *cluster) placeSocket(tmp *scratch) (socketDir, error) {
	if suitsSocket(c.path) {
		return socketDir{forServer: c.childPath, forClients: c.path}, nil
	}
	path, err := tmp.path(scratchSocketDir)
	if err != nil {
		return socketDir{}, err
	}
	if err := os.Mkdir(path, 0o700); err != nil {
		return socketDir{}, err
	}
	return socketDir{forServer: path, forClients: path}, c.account.own(path)
}

// findSocket returns the directory that placeSocket chose, in any process.
func (f folder) findSocket() (string, bool) {
	if dir, ok := followScratchLink(f.scratchLink()); ok {
		path := filepath.Join(dir, scratchSocketDir)
		if _, err := os.Stat(path); err == nil {
			return path, true
		}
	}
	return f.clusterDir(), suitsSocket(f.clusterDir())
}

// suitsSocket reports whether dir is short enough, and safe to name in the
// comma-separated lists that both lib/pq and PostgreSQL take it for.
func suitsSocket(dir string) bool {
	return len(filepath.Join(dir, socketName)) <= longestSocketPath &&
		utf8.ValidString(dir) && !strings.ContainsAny(dir, ",\n")
}
