package event

// Events about webhooks.
const (
	WebhookCreated Type = "webhook_created"
)

var webhookEvents = map[Type]Description{
	WebhookCreated: {Settings, "{actor} added a webhook"},
}
