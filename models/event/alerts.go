package event

// Events about alerts.
const (
	AlertAcknowledged Type = "alert_acknowledged"
)

var alertEvents = map[Type]Description{
	AlertAcknowledged: {Oversight, "{actor} acknowledged an alert: {kind}"},
}
