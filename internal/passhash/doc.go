// Package passhash hashes passwords with Argon2id, one per core at a time. It also
// verifies the bcrypt hashes of other systems.
package passhash
