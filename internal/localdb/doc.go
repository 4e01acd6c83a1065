// Package localdb runs a private PostgreSQL for a Gatehouse that was given no
// database. It listens on a Unix socket only, and keeps these in the data folder:
//
//	postgres/            the cluster, and the socket if its path is short enough
//	postgres.draft/      a cluster that initdb has not finished
//	postgres.binaries/   PostgreSQL itself, if it had to be downloaded
//	postgres.passwords   both logins' passwords; made anew if missing
//	postgres.log         what PostgreSQL logs
//	postgres.lock        locked by the Gatehouse that runs the cluster
//	postgres.scratch     a link to this run's directory in /tmp, if it needs one
//
// PostgreSQL refuses to run as root, so root runs it under another account.
//
// [Start] and [Attach] remove every PG* variable from this process's
// environment, because lib/pq obeys some of them whatever a DSN says.
package localdb
