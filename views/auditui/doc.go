// Package auditui draws the audit log.
package auditui
