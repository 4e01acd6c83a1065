package web

import (
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"gatehouse/models/fault"

	_ "time/tzdata" // A server may have no zone files.
)

// Moment reads a date and time that was typed in the browser's time zone. It is
// nil if the field is empty.
func Moment(c echo.Context, field string, problems fault.Fields) *time.Time {
	typed := c.FormValue(field)
	if typed == "" {
		return nil
	}
	zone, err := time.LoadLocation(c.Request().Header.Get("X-Time-Zone"))
	if err != nil {
		zone = time.UTC
	}
	t, err := time.ParseInLocation("2006-01-02T15:04", typed, zone)
	problems.Check(err == nil, field, "Enter a date and a time.")
	return &t
}

// List reads a field in which values are separated by commas.
func List(c echo.Context, field string) []string {
	values := []string{}
	for value := range strings.SplitSeq(c.FormValue(field), ",") {
		if value = strings.TrimSpace(value); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// Values reads a field that can be posted many times, such as a set of checkboxes.
func Values(c echo.Context, field string) []string {
	form, _ := c.FormParams() // An unreadable form has no values.
	return append([]string{}, form[field]...)
}
