// Package authority reads who may do what, and serialises the changes to it.
package authority
