package secret

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"strings"
)

const (
	keySize   = 32
	keyIDSize = 8
)

// Key is a master key. It only ever encrypts other keys.
type Key struct{ bytes [keySize]byte }

// NewKey returns a random master key.
func NewKey() Key {
	return Key{bytes: [keySize]byte(Random(keySize))}
}

// ParseKey reads 32 bytes written in base64 or hex.
func ParseKey(text string) (Key, error) {
	text = strings.TrimRight(strings.TrimSpace(text), "=")
	for _, decode := range []func(string) ([]byte, error){
		base64.RawStdEncoding.DecodeString, base64.RawURLEncoding.DecodeString, hex.DecodeString,
	} {
		if b, err := decode(text); err == nil && len(b) == keySize {
			return Key{bytes: [keySize]byte(b)}, nil
		}
	}
	return Key{}, errors.New("not 32 bytes in base64")
}

// Reveal returns the text that ParseKey reads.
func (k Key) Reveal() string { return base64.StdEncoding.EncodeToString(k.bytes[:]) }

// String names the key without giving it away, so that a key is safe in a log.
func (k Key) String() string { return hex.EncodeToString(k.id()) }

func (k Key) id() []byte {
	sum := sha256.Sum256(append([]byte("gatehouse key id\x00"), k.bytes[:]...))
	return sum[:keyIDSize]
}
