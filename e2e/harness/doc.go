// Package harness runs Gatehouse for tests against real things: PostgreSQL, an
// SMTP server and Chromium, all started here on loopback.
package harness
