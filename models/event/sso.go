package event

// Events about single sign-on.
const (
	SSOConfigured Type = "sso_configured"
)

var ssoEvents = map[Type]Description{
	SSOConfigured: {Settings, "{actor} set up single sign-on"},
}
