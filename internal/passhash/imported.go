package passhash

import (
	"errors"
	"regexp"

	"github.com/alexedwards/argon2id"
	"golang.org/x/crypto/bcrypt"
)

// MaxBcryptCost bounds one sign-in at about a second.
const MaxBcryptCost = 14

// What Check finds wrong with a hash.
var (
	ErrUnknownForm = errors.New("not a bcrypt or Argon2id hash")
	ErrOutOfBounds = errors.New("the hash's cost or size is out of bounds")
)

// $2x$ is left out: it marks hashes from a faulty implementation.
var bcryptForm = regexp.MustCompile(`^\$2[aby]\$\d\d\$[./A-Za-z0-9]{53}$`)

// Check reports whether Verify can use a hash. It screens out those on which the
// libraries would panic, or exhaust memory or time.
func Check(hash string) error {
	if IsBcrypt(hash) {
		if cost, err := bcrypt.Cost([]byte(hash)); err != nil || cost > MaxBcryptCost {
			return ErrOutOfBounds
		}
		return nil
	}
	p, salt, key, err := argon2id.DecodeHash(hash)
	if err != nil {
		return ErrUnknownForm
	}
	if len(salt) < 8 || len(salt) > 128 || len(key) < 16 || len(key) > 128 || p.Memory > Max.MemoryKiB ||
		p.Iterations < 1 || p.Iterations > Max.Iterations || p.Parallelism < 1 || p.Parallelism > Max.Lanes {
		return ErrOutOfBounds
	}
	return nil
}

// IsBcrypt reports whether hash has bcrypt's form.
func IsBcrypt(hash string) bool { return bcryptForm.MatchString(hash) }

// matchesBcrypt reads 72 bytes of the password, as the system that made the hash did.
func matchesBcrypt(password, hash string) bool {
	return bcrypt.CompareHashAndPassword([]byte(hash), []byte(password[:min(len(password), 72)])) == nil
}
