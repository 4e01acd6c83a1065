// Package mask shows personal data in part, for roles that may not see it whole.
package mask
