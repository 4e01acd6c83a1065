// Package webhookui draws the webhooks and their deliveries.
package webhookui
