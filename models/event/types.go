package event

// Type is the stored name of a kind of event.
type Type string

// Events about signing in.
const (
	LoginStarted       Type = "login_started"
	LoginSucceeded     Type = "login_succeeded"
	LoginFailed        Type = "login_failed"
	Logout             Type = "logout"
	RateLimited        Type = "rate_limited"
	EventsSuppressed   Type = "events_suppressed"
	AccountLocked      Type = "account_locked"
	AccountUnlocked    Type = "account_unlocked"
	SessionRefreshed   Type = "session_refreshed"
	SessionRevoked     Type = "session_revoked"
	SessionBlocked     Type = "session_blocked"
	RefreshTokenReused Type = "refresh_token_reused"

	PasswordChanged              Type = "password_changed"
	PasswordResetRequested       Type = "password_reset_requested"
	PasswordResetCompleted       Type = "password_reset_completed"
	PasswordResetRequiredSet     Type = "password_reset_required_set"
	PasswordResetRequiredCleared Type = "password_reset_required_cleared"
)

// Events about accounts.
const (
	UserCreated          Type = "user_created"
	UserUpdated          Type = "user_updated"
	UserSuspended        Type = "user_suspended"
	UserDisabled         Type = "user_disabled"
	UserEnabled          Type = "user_enabled"
	InviteResent         Type = "invite_resent"
	InvitationAccepted   Type = "invitation_accepted"
	EmailChangeRequested Type = "email_change_requested"
	EmailChanged         Type = "email_changed"
	AdminRecovered       Type = "admin_recovered"
)

// Events about access.
const (
	RoleAssigned   Type = "role_assigned"
	RoleRevoked    Type = "role_revoked"
	AccessDenied   Type = "access_denied"
	IPAllowAdded   Type = "ip_allow_added"
	IPAllowUpdated Type = "ip_allow_updated"
	IPAllowRemoved Type = "ip_allow_removed"
)

// Events about the organisation.
const (
	SetupCompleted  Type = "setup_completed"
	SettingsChanged Type = "settings_changed"
	TestMailSent    Type = "test_mail_sent"
	MailRetried     Type = "mail_retried"
)
