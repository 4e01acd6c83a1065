// Package ssoui draws single sign-on: the trip to the provider, a user's link, and the settings.
package ssoui
