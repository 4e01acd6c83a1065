// Package settings serves an organisation's settings and its outgoing mail.
package settings
