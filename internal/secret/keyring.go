package secret

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"errors"
	"slices"
)

// An envelope is a header and a ciphertext. The header is a format (1 byte), the
// master key's id (8) and the data key as that master key wrapped it. The
// ciphertext is AES-256-GCM under the data key, with a random nonce.
const (
	localFormat   = 1
	transitFormat = 2
	labelSize     = 1 + keyIDSize
)

var (
	// ErrUnknownKey means that the envelope was sealed under a master key that
	// the keyring does not hold.
	ErrUnknownKey = errors.New("sealed under another master key")
	// ErrDamaged means that the envelope was altered or moved from another row.
	ErrDamaged = errors.New("sealed value is damaged or belongs elsewhere")
	// ErrUnavailable means that whatever holds the master key will not use it just now.
	ErrUnavailable = errors.New("the master key is unavailable")
)

// MasterKey wraps data keys. It is a Key that this process holds, or a TransitKey
// that it never sees.
type MasterKey interface {
	// String names the key without giving it away.
	String() string
	// label is the format and id that its envelopes begin with.
	label() []byte
	// prefix is as much of a header as all that it would write now have in common.
	prefix() ([]byte, error)
	wrap(dataKey []byte) (header []byte, err error)
	unwrap(envelope []byte) (dataKey, ciphertext []byte, err error)
}

// Keyring yields the master keys, the current one first. It is asked on every
// use, so that a running process follows a rotation of the key file.
type Keyring func() ([]MasterKey, error)

// Keys returns a keyring that never changes.
func Keys(current MasterKey, others ...MasterKey) Keyring {
	keys := append([]MasterKey{current}, others...)
	return func() ([]MasterKey, error) { return keys, nil }
}

// Seal encrypts plain under a key of its own. The envelope opens only with the
// same binding, which names the row that holds it.
func (r Keyring) Seal(plain []byte, binding string) ([]byte, error) {
	dataKey := Random(keySize)
	header, err := r.wrap(dataKey)
	if err != nil {
		return nil, err
	}
	return gcm(dataKey).Seal(header, nil, plain, []byte(binding)), nil
}

// Open reverses Seal.
func (r Keyring) Open(envelope []byte, binding string) ([]byte, error) {
	dataKey, ciphertext, err := r.unwrap(envelope)
	if err != nil {
		return nil, err
	}
	plain, err := gcm(dataKey).Open(nil, nil, ciphertext, []byte(binding))
	if err != nil {
		return nil, ErrDamaged
	}
	return plain, nil
}

// Rewrap puts an envelope under the current master key, without opening it.
func (r Keyring) Rewrap(envelope []byte) ([]byte, error) {
	dataKey, ciphertext, err := r.unwrap(envelope)
	if err != nil {
		return nil, err
	}
	header, err := r.wrap(dataKey)
	return append(header, ciphertext...), err
}

// Prefix returns what every envelope under the current master key begins with.
func (r Keyring) Prefix() ([]byte, error) {
	keys, err := r()
	if err != nil {
		return nil, err
	}
	return keys[0].prefix()
}

// Check proves that every key can seal, and open what it sealed.
func (r Keyring) Check() error {
	keys, err := r()
	for i := 0; i < len(keys) && err == nil; i++ {
		var header []byte
		if header, err = keys[i].wrap(Random(keySize)); err == nil {
			_, _, err = keys[i].unwrap(header)
		}
	}
	return err
}

func (r Keyring) wrap(dataKey []byte) ([]byte, error) {
	keys, err := r()
	if err != nil {
		return nil, err
	}
	return keys[0].wrap(dataKey)
}

func (r Keyring) unwrap(envelope []byte) (dataKey, ciphertext []byte, err error) {
	if len(envelope) < labelSize || envelope[0] != localFormat && envelope[0] != transitFormat {
		return nil, nil, ErrDamaged
	}
	keys, err := r()
	if err != nil {
		return nil, nil, err
	}
	i := slices.IndexFunc(keys, func(k MasterKey) bool { return bytes.HasPrefix(envelope, k.label()) })
	if i < 0 {
		return nil, nil, ErrUnknownKey
	}
	return keys[i].unwrap(envelope)
}

func newLabel(format byte, identity []byte) []byte {
	id := sha256.Sum256(append([]byte("gatehouse key id\x00"), identity...))
	return append([]byte{format}, id[:keyIDSize]...)
}

// gcm panics only on a key of the wrong length, which no caller can pass.
func gcm(key []byte) cipher.AEAD {
	block, err := aes.NewCipher(key)
	if err != nil {
		panic(err)
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		panic(err)
	}
	return aead
}
