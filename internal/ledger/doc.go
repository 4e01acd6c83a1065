// Package ledger is the format of the audit trail's proofs. It knows no database.
//
// Each event becomes a leaf of a Merkle tree as RFC 6962 builds it. A leaf holds
// salted commitments to the event's values, so a value can be withheld from a
// reader who still verifies the rest. A checkpoint signs the tree's size and
// root. An export is a run of events with the hashes that join it to a
// checkpoint. docs/audit-format.md gives every byte: none of it may change
// without a new version.
package ledger
