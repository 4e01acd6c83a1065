package harness

import (
	"fmt"
	"os"
	"sync"

	"github.com/go-rod/rod/lib/proto"
)

// Tests run in their package's folder, which is two below the root.
var axeSource = sync.OnceValues(func() (string, error) {
	source, err := os.ReadFile("../../tools/node_modules/axe-core/axe.min.js")
	if err != nil {
		return "", fmt.Errorf("axe-core is missing: run make tools/node_modules: %w", err)
	}
	return string(source), nil
})

// runAxe turns on WCAG 2.2's rule, which is off by default. Preloading would
// fetch stylesheets for rules that only concern media and orientation. The dark
// page differs from the light one in nothing but colour.
const runAxe = `async () => {
	const which = matchMedia("(prefers-color-scheme: dark)").matches
		? { runOnly: ["color-contrast", "link-in-text-block"] }
		: { rules: { "target-size": { enabled: true } } };
	const { violations } = await axe.run({ preload: false, resultTypes: ["violations"], ...which });
	return violations.flatMap((v) => v.nodes.map((n) => v.id + ": " + n.html.slice(0, 200) + "\n" + n.failureSummary)).join("\n");
}`

// audit fails the test on anything that axe-core finds in the page as it is drawn now.
func (b *Browser) audit(what string, width int) {
	b.t.Helper()
	// axe takes what has scrolled beneath a dialog's buttons for their neighbours, so all of it is shown.
	if b.Eval(`[...document.querySelectorAll("dialog")].some((d) => d.scrollHeight > d.clientHeight)`) == "true" {
		Check(b.t, b.Page.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: width, Height: 2400, DeviceScaleFactor: 1}))
		defer b.resize(width)
	}
	if b.Eval("typeof axe") != "object" {
		source, err := axeSource()
		Check(b.t, err)
		_, err = b.Page.Eval("() => {" + source + "\n}")
		Check(b.t, err)
	}
	found, err := b.Page.Eval(runAxe)
	Check(b.t, err)
	if violations := found.Value.Str(); violations != "" {
		b.t.Errorf("%s is not accessible:\n%s", what, violations)
	}
}
