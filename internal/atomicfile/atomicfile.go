package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Write replaces the file at path. Only its owner can read it.
func Write(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return Replace(path, func(draft io.Writer) error {
		_, err := draft.Write(content)
		return err
	})
}

// Replace is Write for content that is streamed, into a folder that exists.
func Replace(path string, fill func(io.Writer) error) error { return publish(path, fill, os.Rename) }

// Create is Replace, but fails with fs.ErrExist rather than take another file's place.
func Create(path string, fill func(io.Writer) error) error {
	return publish(path, fill, func(draft, path string) error {
		if os.Link(draft, path) == nil {
			return os.Remove(draft)
		}
		if _, err := os.Lstat(path); err == nil {
			return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
		}
		return os.Rename(draft, path) // This file system has no links.
	})
}

// keepOwner stops a command under sudo from taking a file away from the server that reads it.
func keepOwner(draft *os.File, path string) error {
	if old, _ := os.Lstat(path); old != nil && os.Geteuid() == 0 {
		owner := old.Sys().(*syscall.Stat_t)
		return draft.Chown(int(owner.Uid), int(owner.Gid))
	}
	return nil
}

func publish(path string, fill func(io.Writer) error, move func(draft, path string) error) error {
	dir := filepath.Dir(path)
	draft, err := os.CreateTemp(dir, ".draft-*")
	if err != nil {
		return err
	}
	if err = errors.Join(keepOwner(draft, path), fill(draft), draft.Sync(), draft.Close()); err == nil {
		err = move(draft.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
