package jobs

import "github.com/riverqueue/river"

const webhookQueue = "webhooks"

// addWebhookWork adds the workers, and returns the schedules that they need.
func addWebhookWork(_ *river.Workers, _ Options) []*river.PeriodicJob { return nil }
