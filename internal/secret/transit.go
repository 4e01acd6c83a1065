package secret

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// TransitScheme begins the name of a TransitKey.
const TransitScheme = "transit:"

// TransitKey is a master key in the transit engine of a Vault or OpenBao server.
// Its header holds the engine's own text, such as "vault:v1:…", and then a zero byte.
type TransitKey struct {
	vault       *Vault
	mount, name string
}

// TransitKey reads "transit:NAME" or "transit:MOUNT/NAME".
func (v *Vault) TransitKey(text string) (TransitKey, error) {
	parts := regexp.MustCompile(`^` + TransitScheme + `(?:(\w[\w.-]*(?:/\w[\w.-]*)*)/)?(\w[\w.-]*)$`).FindStringSubmatch(text)
	if parts == nil {
		return TransitKey{}, errors.New("not transit:NAME or transit:MOUNT/NAME")
	}
	return TransitKey{vault: v, mount: cmp.Or(parts[1], "transit"), name: parts[2]}, nil
}

func (k TransitKey) String() string { return TransitScheme + k.mount + "/" + k.name }

// label leaves the server's address out, so that the server can move.
func (k TransitKey) label() []byte { return newLabel(transitFormat, []byte(k.String())) }

// prefix includes the key's newest version, so that a rotation leaves nothing under an older one.
func (k TransitKey) prefix() ([]byte, error) {
	header, err := k.wrap(Random(keySize))
	if err != nil {
		return nil, err
	}
	return header[:bytes.LastIndexByte(header, ':')+1], nil
}

func (k TransitKey) wrap(dataKey []byte) ([]byte, error) {
	answer, err := k.vault.post(k.mount+"/encrypt/"+k.name, transitData{Plaintext: dataKey})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	if strings.Count(answer.Ciphertext, ":") != 2 || strings.ContainsRune(answer.Ciphertext, 0) {
		return nil, fmt.Errorf("%w: %s gave no ciphertext", ErrUnavailable, k)
	}
	return slices.Concat(k.label(), []byte(answer.Ciphertext), []byte{0}), nil
}

func (k TransitKey) unwrap(envelope []byte) (dataKey, ciphertext []byte, err error) {
	wrapped, ciphertext, whole := bytes.Cut(envelope[labelSize:], []byte{0})
	if !whole {
		return nil, nil, ErrDamaged
	}
	answer, err := k.vault.post(k.mount+"/decrypt/"+k.name, transitData{Ciphertext: string(wrapped)})
	switch {
	case errors.Is(err, ErrRejected):
		return nil, nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	case err != nil:
		return nil, nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	case len(answer.Plaintext) != keySize:
		return nil, nil, fmt.Errorf("%w: %s gave no key", ErrUnavailable, k)
	}
	return answer.Plaintext, ciphertext, nil
}
