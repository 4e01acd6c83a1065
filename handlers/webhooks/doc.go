// Package webhooks serves the webhooks and their deliveries.
package webhooks
