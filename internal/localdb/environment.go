package localdb

import (
	"os"
	"strings"
)

// forgetPGEnvironment unsets the variables meant for some other PostgreSQL. No
// DSN can undo them all: PGHOSTADDR sends lib/pq to TCP, password and all, and
// PGGSSENCMODE stops it from connecting anywhere.
func forgetPGEnvironment() {
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "PG") {
			_ = os.Unsetenv(name) // It cannot fail on Unix.
		}
	}
}

// childEnvironment passes on what binaries need to load, and none of our secrets.
func childEnvironment() []string {
	env := []string{"LC_ALL=C", "TZ=UTC"}
	for _, name := range []string{"PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "LOCALE_ARCHIVE"} {
		if value, ok := os.LookupEnv(name); ok {
			env = append(env, name+"="+value)
		}
	}
	return env
}
