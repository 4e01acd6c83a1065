package session

import (
	"context"
	"time"

	"github.com/google/uuid"

	"gatehouse/models/access"
	"gatehouse/models/internal/authority"
	"gatehouse/models/internal/store"
)

// touchEvery keeps most requests from writing anything.
const touchEvery = time.Minute

// row is what find_session returns.
type row struct {
	ID            uuid.UUID   `json:"id"`
	OrgID         uuid.UUID   `json:"org_id"`
	OrgName       string      `json:"org_name"`
	UserID        uuid.UUID   `json:"user_id"`
	Email         string      `json:"email"`
	Name          string      `json:"name"`
	Data          []byte      `json:"data"`
	MFALevel      int         `json:"mfa_level"`
	LastMFAAt     *time.Time  `json:"last_mfa_at"`
	LastSeenAt    time.Time   `json:"last_seen_at"`
	PolicyVersion int64       `json:"policy_version"`
	RoleIDs       []uuid.UUID `json:"role_ids"`
}

// Resolve returns the actor behind a token's hash, with their rights as they
// stand now, and the data that the session manager keeps for them. With no live
// session the actor is not signed in.
func Resolve(ctx context.Context, db *store.DB, from access.Origin, channel Channel, tokenHash string) (access.Actor, []byte, error) {
	nobody := access.Actor{Origin: from}
	var found store.JSONColumn[*row]
	if err := store.Global(ctx, db, &found, `SELECT find_session($1, $2, $3)`, tokenHash, channel, db.Now()); err != nil || found.V == nil {
		return nobody, nil, err
	}
	s := found.V
	policy, err := authority.PolicyAt(ctx, db, s.OrgID, s.PolicyVersion)
	if err != nil {
		return nobody, nil, err
	}
	if db.Now().Sub(s.LastSeenAt) >= touchEvery {
		if err := touch(ctx, db, s); err != nil {
			return nobody, nil, err
		}
	}
	return access.Actor{
		Origin: from, Rights: policy.RightsOf(s.RoleIDs),
		OrgID: s.OrgID, OrgName: s.OrgName, UserID: s.UserID, Email: s.Email, Name: s.Name,
		SessionID: s.ID, MFALevel: s.MFALevel, LastMFAAt: s.LastMFAAt,
	}, s.Data, nil
}

func touch(ctx context.Context, db *store.DB, s *row) error {
	return store.Housekeep(ctx, db, s.OrgID, func(tx *store.Tx) error {
		return tx.Exec(`UPDATE sessions SET last_seen_at = $3 WHERE org_id = $1 AND id = $2`, tx.Org, s.ID, tx.Now)
	})
}

// SaveData stores the session manager's data. It never inserts, so a request in
// flight cannot revive a session that has ended.
func SaveData(ctx context.Context, db *store.DB, actor access.Actor, data []byte) error {
	return store.Housekeep(ctx, db, actor.OrgID, func(tx *store.Tx) error {
		return tx.Exec(`UPDATE sessions SET data = $3 WHERE org_id = $1 AND id = $2`, tx.Org, actor.SessionID, data)
	})
}
