package setting

// Alerts holds the thresholds of alerts.
type Alerts struct{}

var defaultAlerts = Alerts{}

func (a Alerts) section() Section { return Section{"alerts", "Alerts", nil} }
