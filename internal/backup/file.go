package backup

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"filippo.io/age"

	"gatehouse/internal/secret"
)

const (
	signature = "gatehouse backup "
	firstLine = signature + "1\n"
	// keyBinding names the age stanza, and keeps its envelope from serving elsewhere.
	keyBinding = "gatehouse-backup"
)

var errDamaged = errors.New("the backup is cut short or damaged")

// row holds each value as PostgreSQL writes it, or nil for NULL. A nil row ends a table.
type row []*string

type writer struct {
	*json.Encoder
	zipped, sealed io.Closer
}

func newWriter(to io.Writer, keys secret.Keyring) (*writer, error) {
	if _, err := io.WriteString(to, firstLine); err != nil {
		return nil, err
	}
	sealed, err := age.Encrypt(to, &masterKey{keys: keys})
	if err != nil {
		return nil, err
	}
	zipped, err := gzip.NewWriterLevel(sealed, gzip.BestSpeed)
	return &writer{json.NewEncoder(zipped), zipped, sealed}, err
}

func (w *writer) close() error { return errors.Join(w.zipped.Close(), w.sealed.Close()) }

type reader struct {
	Manifest
	values *json.Decoder
}

func newReader(from io.Reader, keys secret.Keyring) (*reader, error) {
	buffered := bufio.NewReader(from)
	switch line, err := buffered.ReadSlice('\n'); {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull):
		return nil, err
	case err != nil || !strings.HasPrefix(string(line), signature):
		return nil, errors.New("this is not a Gatehouse backup")
	case string(line) != firstLine:
		return nil, errors.New("the backup's format is that of a newer Gatehouse: restore it with that version or a later one")
	}
	key := &masterKey{keys: keys}
	opened, err := age.Decrypt(buffered, key)
	if key.refusal != nil {
		return nil, key.refusal
	}
	if err != nil {
		return nil, errDamaged // The cause may quote the file.
	}
	unzipped, err := gzip.NewReader(opened)
	if err != nil {
		return nil, damaged(err)
	}
	r := &reader{values: json.NewDecoder(unzipped)}
	return r, damaged(r.values.Decode(&r.Manifest))
}

// eachRow visits the rows of the next table.
func (r *reader) eachRow(visit func(row) error) error {
	for {
		var next row
		if err := r.values.Decode(&next); err != nil || next == nil {
			return damaged(err)
		}
		if err := visit(next); err != nil {
			return err
		}
	}
}

// end reads past the last table, which proves that the file ends where it did.
func (r *reader) end() error {
	if _, err := r.values.Token(); !errors.Is(err, io.EOF) {
		return errDamaged
	}
	return nil
}

func damaged(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%w (%w)", errDamaged, cause)
}

// masterKey lets age keep a file's key in one of our envelopes.
type masterKey struct {
	keys secret.Keyring
	// refusal is why the keyring failed, when the file is not to blame.
	refusal error
}

func (m *masterKey) Wrap(fileKey []byte) ([]*age.Stanza, error) {
	envelope, err := m.keys.Seal(fileKey, keyBinding)
	return []*age.Stanza{{Type: keyBinding, Body: envelope}}, err
}

func (m *masterKey) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if len(stanzas) != 1 {
		return nil, errDamaged
	}
	fileKey, err := m.keys.Open(stanzas[0].Body, keyBinding)
	if errors.Is(err, secret.ErrRejected) {
		m.refusal = fmt.Errorf("keep this file, which may be whole: the engine may no longer have that version of the key (%w)", err)
	} else if !errors.Is(err, secret.ErrDamaged) {
		m.refusal = err
	}
	return fileKey, err
}
