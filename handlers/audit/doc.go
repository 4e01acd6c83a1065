// Package audit serves the audit log, its integrity check and its exports.
package audit
