// Package config reads the environment. Each error is one line that names the
// variable and what it takes.
package config
