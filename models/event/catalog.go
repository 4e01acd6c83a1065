package event

// Category groups types of event for filtering.
type Category string

// The categories.
const (
	SignIn   Category = "sign_in"
	Users    Category = "users"
	Access   Category = "access"
	Settings Category = "settings"
)

// Categories lists every category.
var Categories = []Category{SignIn, Users, Access, Settings}

// Types returns the types of event in the category.
func (c Category) Types() (types []string) {
	for t, description := range Catalog {
		if description.Category == c {
			types = append(types, string(t))
		}
	}
	return types
}

// Description says how a type of event reads. In Sentence, {actor} and {target}
// stand for people and any other {name} for one of the event's facts.
type Description struct {
	Category Category
	Sentence string
}

// Catalog describes every type. The store refuses an event that is not in it.
var Catalog = map[Type]Description{
	SetupCompleted: {Settings, "{actor} set up {organization}"},

	UserCreated:        {Users, "{actor} created an account for {target}"},
	InviteResent:       {Users, "{actor} sent {target} a new invitation"},
	InvitationAccepted: {Users, "{target} accepted their invitation"},

	RoleAssigned: {Access, "{actor} gave {role} to {target}"},
	RoleRevoked:  {Access, "{actor} took {role} from {target}"},
	AccessDenied: {Access, "{actor} was denied access to {route}"},

	LoginSucceeded: {SignIn, "{target} signed in"},
	LoginFailed:    {SignIn, "A sign-in as {target} failed: {reason}"},
	Logout:         {SignIn, "{target} signed out"},
}
