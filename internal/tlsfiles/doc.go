// Package tlsfiles serves a certificate from two PEM files, and follows them when
// they are renewed.
package tlsfiles
