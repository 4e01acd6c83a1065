package mailer

import (
	"bytes"
	"context"
	"path/filepath"

	"gatehouse/internal/atomicfile"
)

// Folder is a Sender that writes each message to an .eml file in a directory.
type Folder string

// Send implements Sender.
func (f Folder) Send(_ context.Context, m Message) error {
	msg, err := m.compose()
	if err != nil {
		return err
	}
	var eml bytes.Buffer
	if _, err := msg.WriteTo(&eml); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(string(f), m.ID+".eml"), eml.Bytes())
}
