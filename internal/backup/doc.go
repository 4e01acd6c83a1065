// Package backup copies a whole database to a file and back, with no program of
// PostgreSQL's own. It finds tables and sequences in the catalog.
//
// A file is the line "gatehouse backup 1" and then an age v1 stream, whose key is
// sealed under the master key. Inside is gzipped JSON, one value a line:
//
//	the Manifest
//	for each of its tables: an array for each row, of PostgreSQL's text forms; then null
//
// The schema is not in the file. A restore replays the migrations that the manifest
// names, so that the rows meet the tables that they left. Every later release must
// read this format: a change to it takes a new number in the first line.
package backup
