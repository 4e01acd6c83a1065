package harness

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/go-rod/rod/lib/proto"
)

const wide, narrow = 1440, 375

// Look checks that the page fits a wide and a narrow screen. With
// GATEHOUSE_TEST_SHOTS set to a folder, it also saves a picture of each, in light
// and dark.
func (b *Browser) Look(name string) {
	b.t.Helper()
	b.settle()
	for _, width := range []int{narrow, wide} {
		b.resize(width)
		if b.Eval("document.documentElement.scrollWidth > innerWidth") != "false" {
			b.t.Errorf("%s scrolls sideways at %d px", name, width)
		}
		if folder := os.Getenv("GATEHOUSE_TEST_SHOTS"); folder != "" {
			for _, scheme := range []string{"dark", "light"} {
				b.shoot(scheme, filepath.Join(folder, fmt.Sprintf("%s-%d-%s.png", name, width, scheme)))
			}
		}
	}
}

func (b *Browser) shoot(scheme, path string) {
	b.t.Helper()
	features := []*proto.EmulationMediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	Check(b.t, proto.EmulationSetEmulatedMedia{Features: features}.Call(b.Page))
	b.Eval("document.fonts.ready.then(() => document.getAnimations().forEach((a) => a.finish()))")
	picture, err := b.Page.Screenshot(false, nil)
	Check(b.t, err)
	Check(b.t, os.MkdirAll(filepath.Dir(path), 0o755))
	Check(b.t, os.WriteFile(path, picture, 0o644))
}

func (b *Browser) resize(width int) {
	b.t.Helper()
	Check(b.t, b.Page.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: width, Height: 900, DeviceScaleFactor: 1}))
}
