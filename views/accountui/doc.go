// Package accountui draws what people see about themselves.
package accountui
