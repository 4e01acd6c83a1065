// Package assurance decides how sure Gatehouse must be of who someone is. It is
// pure: a Rule and some Evidence give a Standing, and signing in, each later
// request and the pages all ask that same Standing.
package assurance
