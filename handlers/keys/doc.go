// Package keys serves API keys.
package keys
