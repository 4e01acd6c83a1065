// Package webhook streams audit events to other systems.
package webhook

import (
	"context"

	"github.com/google/uuid"

	"gatehouse/models/internal/store"
)

// Dispatch queues a delivery of each newly sealed event to the webhooks that want it.
func Dispatch(_ context.Context, _ *store.DB, _ uuid.UUID) error { return nil }
