package secret

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"errors"
	"slices"
)

// An envelope is: format (1 byte), master key id (8), wrapped data key (60),
// ciphertext. Both layers are AES-256-GCM with a random nonce.
const (
	envelopeFormat = 1
	prefixSize     = 1 + keyIDSize
	headerSize     = prefixSize + keySize + 28
)

var (
	// ErrUnknownKey means that the envelope was sealed under a master key that
	// the keyring does not hold.
	ErrUnknownKey = errors.New("sealed under another master key")
	// ErrDamaged means that the envelope was altered or moved from another row.
	ErrDamaged = errors.New("sealed value is damaged or belongs elsewhere")
)

// Keyring yields the master keys, the current one first. It is asked on every
// use, so that a running process follows a rotation of the key file.
type Keyring func() ([]Key, error)

// Keys returns a keyring that never changes.
func Keys(current Key, others ...Key) Keyring {
	keys := append([]Key{current}, others...)
	return func() ([]Key, error) { return keys, nil }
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
	dataKey, err := r.unwrap(envelope)
	if err != nil {
		return nil, err
	}
	plain, err := gcm(dataKey).Open(nil, nil, envelope[headerSize:], []byte(binding))
	if err != nil {
		return nil, ErrDamaged
	}
	return plain, nil
}

// Rewrap puts an envelope under the current master key, without opening it.
func (r Keyring) Rewrap(envelope []byte) ([]byte, error) {
	dataKey, err := r.unwrap(envelope)
	if err != nil {
		return nil, err
	}
	header, err := r.wrap(dataKey)
	return append(header, envelope[headerSize:]...), err
}

// Prefix returns what every envelope under the current master key begins with.
func (r Keyring) Prefix() ([]byte, error) {
	keys, err := r()
	if err != nil {
		return nil, err
	}
	return keys[0].prefix(), nil
}

func (r Keyring) wrap(dataKey []byte) ([]byte, error) {
	keys, err := r()
	if err != nil {
		return nil, err
	}
	prefix := keys[0].prefix()
	return gcm(keys[0].bytes[:]).Seal(slices.Clone(prefix), nil, dataKey, prefix), nil
}

func (r Keyring) unwrap(envelope []byte) ([]byte, error) {
	if len(envelope) < headerSize || envelope[0] != envelopeFormat {
		return nil, ErrDamaged
	}
	keys, err := r()
	if err != nil {
		return nil, err
	}
	prefix := envelope[:prefixSize]
	i := slices.IndexFunc(keys, func(k Key) bool { return bytes.Equal(k.prefix(), prefix) })
	if i < 0 {
		return nil, ErrUnknownKey
	}
	dataKey, err := gcm(keys[i].bytes[:]).Open(nil, nil, envelope[prefixSize:headerSize], prefix)
	if err != nil {
		return nil, ErrDamaged
	}
	return dataKey, nil
}

func (k Key) prefix() []byte { return append([]byte{envelopeFormat}, k.id()...) }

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
