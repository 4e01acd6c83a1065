// Package account serves what people see and do about themselves.
package account
