// Package records serves the loan-servicing records. Every kind gets the same
// pages and endpoints.
package records
