// Package sso serves single sign-on and its settings.
package sso
