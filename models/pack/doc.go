// Package pack reads and writes policies as YAML, and holds the ready-made ones.
package pack
