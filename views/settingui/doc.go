// Package settingui draws the settings and the outgoing mail.
package settingui
