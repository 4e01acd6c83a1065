// Package link keeps the one-time links that are mailed to people. Only a hash
// of each token is stored, and only a successful POST uses one up.
package link

import (
	"encoding/base64"
	"time"

	"github.com/google/uuid"

	"gatehouse/internal/secret"
	"gatehouse/models/fault"
	"gatehouse/models/internal/store"
)

// Kind is one purpose of links: where they are kept, and the page they open.
type Kind struct{ table, path string }

// Invitation lets an invited user choose their first password.
var Invitation = Kind{"invitation_tokens", "/invitation"}

// open selects the links that still work. $1 is the organisation and $2 the time.
const open = ` org_id = $1 AND used_at IS NULL AND voided_at IS NULL AND expires_at > $2 `

// Org returns the organisation that a token begins with, which is how a link
// finds its row behind row security. A malformed token names no organisation.
func Org(token string) uuid.UUID {
	raw, _ := base64.RawURLEncoding.DecodeString(token)
	if len(raw) < len(uuid.Nil) {
		return uuid.Nil
	}
	return uuid.UUID(raw)
}

// Mint voids the user's earlier links of this kind and returns a new one.
func (k Kind) Mint(tx *store.Tx, user uuid.UUID, lasts time.Duration) (url string, err error) {
	if err := k.Void(tx, user); err != nil {
		return "", err
	}
	token := base64.RawURLEncoding.EncodeToString(append(tx.Org[:], secret.Random(32)...))
	err = tx.Exec(`INSERT INTO `+k.table+` (org_id, created_at, user_id, token_hash, expires_at) VALUES ($1, $2, $3, $4, $5)`,
		tx.Org, tx.Now, user, secret.Hash(token), tx.Now.Add(lasts))
	return tx.DB.Link(k.path, token), err
}

// Holder returns whom a working token belongs to, and leaves it working.
func (k Kind) Holder(tx *store.Tx, token string) (uuid.UUID, error) {
	return holder(tx, `SELECT user_id FROM `+k.table+` WHERE`+open+`AND token_hash = $3`, token)
}

// Use is Holder, but spends the token. Of two racing uses, one succeeds.
func (k Kind) Use(tx *store.Tx, token string) (uuid.UUID, error) {
	// The user's row is locked first here as everywhere, so that nothing deadlocks.
	user, err := holder(tx, `
		SELECT id FROM users WHERE id = (SELECT user_id FROM `+k.table+` WHERE`+open+`AND token_hash = $3) FOR NO KEY UPDATE`, token)
	if err != nil {
		return user, err
	}
	return holder(tx, `UPDATE `+k.table+` SET used_at = $2 WHERE`+open+`AND token_hash = $3 RETURNING user_id`, token)
}

// Void stops the user's links of this kind from working.
func (k Kind) Void(tx *store.Tx, user uuid.UUID) error {
	return tx.Exec(`UPDATE `+k.table+` SET voided_at = $2 WHERE`+open+`AND user_id = $3`, tx.Org, tx.Now, user)
}

func holder(tx *store.Tx, query, token string) (user uuid.UUID, err error) {
	found, err := tx.Find(&user, query, tx.Org, tx.Now, secret.Hash(token))
	if err == nil && !found {
		err = fault.InvalidToken()
	}
	return user, err
}
