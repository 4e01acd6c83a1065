package localdb

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const orphanPatience = time.Minute

// claimDir opens and locks a data directory, clearing up after a run that was
// killed. Every process of that run inherited its lock, so getting the lock
// proves that they have all gone, which no pid file can.
//
// The caller must hold the data folder, so that whatever still runs is an orphan.
func claimDir(ctx context.Context, path string) (*os.File, error) {
	dir, err := os.Open(path) //nolint:gosec // The directory is in the data folder.
	if err != nil {
		return nil, err
	}
	if err = outlastOrphans(ctx, dir); err == nil {
		err = removeStaleLocks(ctx, path)
	}
	if err != nil {
		_ = dir.Close()
		return nil, err
	}
	return dir, nil
}

func outlastOrphans(ctx context.Context, dir *os.File) error {
	mark, err := markOf(dir)
	if err != nil {
		return err
	}
	err = pollFor(ctx, orphanPatience, func() (bool, error) {
		if pid := readPIDFile(dir.Name()).pid; hasArgument(pid, mark) {
			_ = syscall.Kill(pid, fastShutdown) // The lock will tell whether it worked.
			return false, nil
		}
		return tryLock(dir, unix.LOCK_EX)
	})
	if errors.Is(err, errOutOfPatience) {
		return withMend(fmt.Errorf("%w: processes of an earlier run still work in %s", ErrInUse, dir.Name()),
			"end those postgres processes")
	}
	return err
}

// markOf returns the setting that goes on the command line of this directory's
// postmaster and no other, not even that of a copy. Only a process that bears
// it is ever signalled, because a pid may since have gone to a stranger.
func markOf(dir *os.File) (string, error) {
	info, err := dir.Stat()
	if err != nil {
		return "", err
	}
	stat := info.Sys().(*syscall.Stat_t)
	return fmt.Sprintf("cluster_name=gatehouse-%d-%d", stat.Dev, stat.Ino), nil
}

func hasArgument(pid int, argument string) bool {
	return bytes.Contains(commandLine(pid), []byte("\x00"+argument+"\x00"))
}

// removeStaleLocks removes the files that PostgreSQL would take for a running
// server's if their pid had been reused.
func removeStaleLocks(ctx context.Context, path string) error {
	if last := readPIDFile(path); last.isServing(ctx, path) {
		return withMend(fmt.Errorf("%w: a PostgreSQL that Gatehouse did not start is running in %s", ErrInUse, path),
			fmt.Sprintf("stop process %d", last.pid))
	}
	return removeIfPresent(filepath.Join(path, pidFileName), filepath.Join(path, socketName+".lock"))
}
