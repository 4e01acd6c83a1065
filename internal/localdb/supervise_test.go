package localdb

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestSupervisorKeepsTryingUntilStop(t *testing.T) {
	t.Parallel()
	home := newFolder(t)
	s := start(t, home)
	saveData(t, s)
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	defer log.Close()
	logged := func(words string) func() bool {
		return func() bool { text, _ := os.ReadFile(log.Name()); return strings.Contains(string(text), words) }
	}
	s.Supervise(slog.New(slog.NewTextHandler(log, nil)))

	settings := filepath.Join(home.clusterDir(), "postgresql.auto.conf")
	writeFile(t, settings, "no_such_setting = 1\n", 0o600)
	pid := readPIDFile(home.clusterDir()).pid
	if pid == 0 {
		t.Fatal("there is no pid file")
	}
	must(t, syscall.Kill(pid, syscall.SIGKILL))
	eventually(t, "a start has failed", logged("did not start"))
	writeFile(t, settings, "", 0o600)
	eventually(t, "it runs again", logged("running again"))
	wantData(t, s)

	pid = readPIDFile(home.clusterDir()).pid
	must(t, s.Stop())
	if locked, err := isLocked(home.clusterDir()); isAlive(pid) || locked || err != nil {
		t.Errorf("after Stop, alive = %v and locked = %v, %v", isAlive(pid), locked, err)
	}
}
