package event

// Events about the applications behind forward-auth.
const (
	ApplicationRegistered Type = "application_registered"
)

var applicationEvents = map[Type]Description{
	ApplicationRegistered: {Settings, "{actor} registered the application {host}"},
}
