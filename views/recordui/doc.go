// Package recordui draws the loan-servicing records.
package recordui
