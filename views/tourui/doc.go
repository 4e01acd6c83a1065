// Package tourui draws the demo's page.
package tourui
