package localdb

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// inheritedDir is how a child on Linux can name the first of its ExtraFiles. It
// leads there without passing through the parents, which the child may not enter.
const inheritedDir = "/proc/self/fd/3"

// engine is a set of PostgreSQL binaries and the way to run them.
type engine struct {
	binDir     string
	account    account
	disposable bool
}

// cluster is a PostgreSQL data directory that no other process is working in.
type cluster struct {
	engine
	path      string
	childPath string   // path, as PostgreSQL is to name it
	claim     *os.File // the directory, locked; every child inherits the lock
}

// prepareCluster finds binaries for the folder's cluster and opens it, having
// first created it if there is none.
func prepareCluster(ctx context.Context, home folder, tmp *scratch, supply supplier, disposable bool) (*cluster, error) {
	major, err := home.clusterMajor()
	if err != nil {
		return nil, err
	}
	runAs, err := accountFor(home.clusterDir())
	if err != nil {
		return nil, err
	}
	binDir, err := supply.binaries(ctx, order{major: major, account: runAs, cacheDir: home.binariesDir(), scratch: tmp})
	if err != nil {
		return nil, err
	}
	e := engine{binDir: binDir, account: runAs, disposable: disposable}
	if major == anyMajor {
		if err := e.createCluster(ctx, home); err != nil {
			return nil, err
		}
	}
	return e.open(ctx, home.clusterDir())
}

func (e engine) open(ctx context.Context, path string) (*cluster, error) {
	claim, err := claimDir(ctx, path)
	if err != nil {
		return nil, err
	}
	c := &cluster{engine: e, path: path, childPath: path, claim: claim}
	if err := c.admitAccount(ctx); err != nil {
		_ = c.close()
		return nil, err
	}
	return c, nil
}

func (c *cluster) close() error { return c.claim.Close() }

// admitAccount lets the account into the cluster, and nobody else.
func (c *cluster) admitAccount(ctx context.Context) error {
	if err := c.claim.Chmod(0o700); err != nil || !c.account.borrowed() {
		return err
	}
	if err := c.account.own(c.path); err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Dir(inheritedDir)); err == nil {
		c.childPath = inheritedDir
		return nil
	}
	return c.account.openWayTo(ctx, c.path)
}

// openWayTo lets the account pass through the data folder to the directory at
// path. The folders further up are not ours to change.
func (a account) openWayTo(ctx context.Context, path string) error {
	home := filepath.Dir(path)
	info, err := os.Stat(home)
	if err != nil {
		return err
	}
	if err := os.Chmod(home, info.Mode()|0o011); err != nil {
		return err
	}
	if a.command(ctx, "/bin", "test", "-x", path).Run() != nil {
		return withMend(fmt.Errorf("PostgreSQL cannot run as root, and other users cannot reach %s", home),
			"run Gatehouse as an ordinary user, or move the data folder under /var/lib")
	}
	return nil
}

// command prepares a PostgreSQL program to work in the cluster.
func (c *cluster) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := c.account.command(ctx, c.binDir, program, args...)
	cmd.Env = append(cmd.Env, "PGDATA="+c.childPath)
	cmd.ExtraFiles = []*os.File{c.claim}
	return cmd
}
