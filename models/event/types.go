package event

// Type is the stored name of a kind of event.
type Type string

// The types of event.
const (
	SetupCompleted Type = "setup_completed"

	UserCreated        Type = "user_created"
	InviteResent       Type = "invite_resent"
	InvitationAccepted Type = "invitation_accepted"

	RoleAssigned Type = "role_assigned"
	RoleRevoked  Type = "role_revoked"
	AccessDenied Type = "access_denied"

	LoginSucceeded Type = "login_succeeded"
	LoginFailed    Type = "login_failed"
	Logout         Type = "logout"
)
