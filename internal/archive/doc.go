// Package archive keeps files outside the database: in a folder, or in an S3 bucket.
package archive
