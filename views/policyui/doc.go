// Package policyui draws Admin → Roles and access.
package policyui
