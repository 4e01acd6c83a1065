package event

// Events about single sign-on.
const (
	SSOConfigured Type = "sso_configured"
	SSOUpdated    Type = "sso_updated"
	SSORemoved    Type = "sso_removed"
	SSOLinked     Type = "sso_linked"
	SSOUnlinked   Type = "sso_unlinked"
	SSOConfirmed  Type = "sso_confirmed"
)

var ssoEvents = map[Type]Description{
	SSOConfigured: {Settings, "{actor} set up single sign-on through {provider}"},
	SSOUpdated:    {Settings, "{actor} changed single sign-on through {provider}"},
	SSORemoved:    {Settings, "{actor} removed single sign-on through {provider}"},
	SSOLinked:     {Users, "{target} linked their account at {provider}"},
	SSOUnlinked:   {Users, "{actor} unlinked {target} from {provider}"},
	SSOConfirmed:  {MFA, "{target} stepped up through {provider}"},
}
