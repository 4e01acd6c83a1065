package user

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"

	"gatehouse/internal/plain"
	"gatehouse/models/access"
	"gatehouse/models/fault"
	"gatehouse/models/internal/authority"
	"gatehouse/models/internal/store"
	"gatehouse/models/page"
)

// Filter narrows the list of users.
type Filter struct {
	page.Request
	Search
}

// Search says which users are wanted.
type Search struct {
	Text       string `query:"q" form:"q" json:"q,omitempty" doc:"Any part of a name, email or username, taken literally."`
	Status     Status `query:"status" form:"status" json:"status,omitempty" enum:"invited,active,locked,suspended,disabled"`
	Role       string `query:"role" form:"role" json:"role,omitempty" doc:"A role's name or id."`
	Department string `query:"department" form:"department" json:"department,omitempty" doc:"A name, or (none) for people in no department."`
	LastLogin  string `query:"last_login" form:"last_login" json:"last_login,omitempty" enum:"now,7d,30d,dormant,never" doc:"now means in an open session, and dormant unused for DORMANT_AFTER_DAYS."`
}

var list = page.List{
	Columns: "account.*",
	From:    accounts,
	Sorts: map[string]string{
		"name":          "u.search_key",
		"email":         "u.email_key",
		"status":        "u.status",
		"created_at":    "u.created_at",
		"last_login_at": "coalesce(u.last_login_at, '-infinity')",
	},
	Tie:         "u.id",
	DefaultSort: "-created_at",
}

// List returns a page of users.
func List(ctx context.Context, db *store.DB, actor access.Actor, f Filter) (page.Of[User], error) {
	if err := actor.Require(access.ReadUsers); err != nil {
		return page.Of[User]{}, err
	}
	onlyText := f.Search == Search{Text: f.Text} && actor.CanOnAll(access.ReadUsers)
	if onlyText && f.HasUsualLimit() { // How best to apply any other filter depends on how many it lets through.
		ctx = store.Routine(ctx)
	}
	return store.Read(ctx, db, actor.OrgID, func(tx *store.Tx) (page.Of[User], error) {
		where, err := f.whereBesideText(tx, actor)
		if err != nil {
			return page.Of[User]{}, err
		}
		matches, err := f.keepMatches(tx, &where)
		if err != nil {
			return page.Of[User]{}, err
		}
		list := list
		if onlyText {
			list.Counted = matches
		}
		return fetch(tx, actor, list, where, f.Request)
	})
}

// keepMatches applies the text for a page, and counts as far as a page does. A few
// matches are found through the index. Many turn up sooner by walking the list.
func (s Search) keepMatches(tx *store.Tx, where *store.Where) (int, error) {
	phrase := s.phrase()
	if phrase == "" {
		return 0, nil
	}
	var found struct {
		Count int    `db:"count"`
		IDs   string `db:"ids"`
	}
	err := tx.Get(&found, `SELECT count(*), coalesce(array_agg(id), '{}')::text AS ids FROM users_containing($1, $2) id`, phrase, page.CountLimit+1)
	if found.Count > page.CountLimit {
		where.And("strpos(u.search_key, ?) > 0", phrase)
	} else {
		where.And("u.id = ANY(?)", found.IDs)
	}
	return found.Count, err
}

func (s Search) phrase() string { return plain.Fold(plain.Clip(s.Text, 320)) }

// Departments returns those of the users whom the actor may see, skipping through an index.
func Departments(ctx context.Context, db *store.DB, actor access.Actor) ([]string, error) {
	return store.Read(store.Routine(ctx), db, actor.OrgID, func(tx *store.Tx) (names []string, err error) {
		where := authority.VisibleUsers(tx, actor)
		err = tx.Select(&names, `
			WITH RECURSIVE found AS (
				SELECT '' AS name
				UNION ALL SELECT (SELECT min(department) FROM users u`+where.String()+` AND department > found.name) FROM found WHERE name IS NOT NULL
			) SELECT name FROM found WHERE name <> '' LIMIT 200`, where.Args...)
		return names, err
	})
}

// Holding is List, for another action, of those who hold any of some roles or are among others.
func Holding(tx *store.Tx, actor access.Actor, want page.Request, roles, others []uuid.UUID) (page.Of[User], error) {
	where, err := Filter{Request: want}.where(tx, actor)
	if err != nil {
		return page.Of[User]{}, err
	}
	where.And("u.id IN (SELECT user_id FROM live_roles WHERE role_id = ANY(?) UNION SELECT unnest(?::uuid[]))", roles, others)
	return fetch(tx, actor, list, where, want)
}

// Matching selects the users u whom List would return.
func Matching(tx *store.Tx, actor access.Actor, s Search) (store.Where, error) {
	return Filter{Search: s}.where(tx, actor)
}

func fetch(tx *store.Tx, actor access.Actor, list page.List, where store.Where, want page.Request) (page.Of[User], error) {
	users, err := page.Fetch[User](tx, list, where, want)
	for i, u := range users.Items {
		users.Items[i] = u.seenBy(actor)
	}
	return users, err
}

func (f Filter) where(tx *store.Tx, actor access.Actor) (store.Where, error) {
	where, err := f.whereBesideText(tx, actor)
	if phrase := f.phrase(); phrase != "" {
		where.And("u.id IN (SELECT users_containing(?))", phrase)
	}
	return where, err
}

func (f Filter) whereBesideText(tx *store.Tx, actor access.Actor) (where store.Where, err error) {
	problems := fault.Fields{}
	if actor.Masked() {
		problems.Check(f.Text == "", "q", "Names and emails are masked for you, so they cannot be searched.")
		problems.Check(!slices.Contains([]string{"name", "email"}, strings.TrimPrefix(f.Sort, "-")), "sort", "A masked field cannot be sorted on.")
	}
	where = authority.VisibleUsers(tx, actor)
	if f.Status != "" {
		problems.Check(slices.Contains(Statuses, f.Status), "status", "There is no such status.")
		where.And("u.status = ?", f.Status)
	}
	if f.Role != "" {
		role, known := actor.Policy.Role(f.Role)
		problems.Check(known, "role", "There is no such role.")
		where.And("u.id IN (SELECT user_id FROM live_roles WHERE role_id = ?)", role.ID)
	}
	if f.Department == NoDepartment {
		where.And("coalesce(u.department, '') IN ('', ?)", NoDepartment)
	} else if f.Department != "" {
		where.And("u.department = ?", plain.Line(f.Department))
	}
	switch f.LastLogin {
	case "":
	case SignedInNow:
		err = keepSignedIn(tx, &where)
	case Dormant:
		err = keepDormant(tx, &where)
	case "7d":
		where.And("u.last_login_at >= ?", tx.Now.AddDate(0, 0, -7))
	case "30d":
		where.And("u.last_login_at >= ?", tx.Now.AddDate(0, 0, -30))
	case "never":
		where.And("u.last_login_at IS NULL")
	default:
		problems.Add("last_login", "Use now, 7d, 30d, dormant or never.")
	}
	return where, cmp.Or(err, problems.Err())
}
