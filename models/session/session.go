// Package session keeps who is signed in. A row of the sessions table is the
// authority: a token means nothing once its row has ended.
package session

import (
	"time"

	"github.com/google/uuid"

	"gatehouse/internal/secret"
	"gatehouse/models/access"
	"gatehouse/models/internal/store"
)

const lifetime = 24 * time.Hour

// Channel is how a token travels. A token works only on its own channel.
type Channel string

// The channels.
const (
	Cookie Channel = "cookie"
	Bearer Channel = "bearer"
)

// Ticket is a token that was just minted for a session.
type Ticket struct {
	SessionID uuid.UUID
	Channel   Channel
	Token     string
	ExpiresAt time.Time
}

// Start opens a session for a user whom the calling action has identified.
func Start(tx *store.Tx, user uuid.UUID, from access.Origin, channel Channel) (Ticket, error) {
	t := Ticket{SessionID: store.NewID(), Channel: channel, Token: secret.Token(), ExpiresAt: tx.Now.Add(lifetime)}
	return t, tx.Exec(`
		INSERT INTO sessions (id, org_id, user_id, token_hash, channel, ip, user_agent, created_at, last_seen_at, expires_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $8, $9)`,
		t.SessionID, tx.Org, user, secret.Hash(t.Token), channel, store.Inet(from.IP), from.UserAgent, tx.Now, t.ExpiresAt)
}
