package localdb

import (
	"cmp"
	"context"
	"path/filepath"
)

// run is a cluster and the PostgreSQL that serves it, which can be replaced.
type run struct {
	cluster      *cluster
	process      *postmaster // Nil until it is launched.
	socket       socketDir
	dsn, logFile string
}

func (r *run) launch(ctx context.Context) error {
	process, err := r.cluster.launch(ctx, r.socket.forServer, r.logFile)
	if err != nil {
		return err
	}
	r.process = process
	return process.awaitReady(ctx, r.dsn)
}

// relaunch claims the cluster anew, which waits for the last process of the PostgreSQL that died.
func (r *run) relaunch(ctx context.Context) error {
	_ = r.end() // How it ended has been reported.
	c, err := r.cluster.open(ctx, r.cluster.path)
	if err != nil {
		return err
	}
	r.cluster = c
	if err := removeIfPresent(filepath.Join(r.socket.forClients, socketName+".lock")); err != nil {
		return err
	}
	return r.launch(ctx)
}

func (r *run) end() (err error) {
	if r.process != nil {
		err = r.process.stop()
	}
	return cmp.Or(err, r.cluster.close())
}
