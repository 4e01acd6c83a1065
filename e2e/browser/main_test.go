// Package browser_test walks journeys in Chromium.
package browser_test

import (
	"testing"

	h "gatehouse/e2e/harness"
)

func TestMain(m *testing.M) { h.Main(m) }
