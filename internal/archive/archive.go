package archive

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
)

// Store keeps files under names that have slashes. Open fails with
// fs.ErrNotExist for one that it does not have.
type Store interface {
	Put(ctx context.Context, name string, content []byte) error
	Open(ctx context.Context, name string) (io.ReadCloser, error)
	Remove(ctx context.Context, name string) error
}

// At returns the store at a path or an s3:// URL, and nil for neither. An error
// completes a sentence that begins with the variable's name.
func At(location string) (Store, error) {
	switch {
	case location == "":
		return nil, nil
	case strings.HasPrefix(location, "s3://"):
		return openBucket(location)
	case filepath.IsAbs(location):
		return Folder(location), nil
	}
	return nil, errors.New("must be the absolute path of a folder, or a URL such as s3://KEY:SECRET@s3.example.com/bucket/prefix")
}
