// Package telemetry keeps Prometheus metrics and sends OpenTelemetry traces. Both
// are off unless the operator asks.
//
// Every label and attribute is a word from our own source, a number or a random
// id. Nothing that a caller sent, and no error's text, belongs in one.
package telemetry
