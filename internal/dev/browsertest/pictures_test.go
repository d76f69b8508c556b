package browsertest

import (
	"flag"
	"path/filepath"
	"testing"
)

var redraw = flag.Bool("pictures", false, "regenerate the pictures in docs/images")

var imageFolder = filepath.Join("..", "..", "..", "docs", "images")

// TestPictures regenerates the README's pictures from real runs:
//
//	go test ./internal/dev/browsertest -run TestPictures -pictures
func TestPictures(t *testing.T) {
	if !*redraw {
		t.Skip("The pictures are regenerated only with -pictures.")
	}
	tab := Open(t)
	// fit makes the window as tall as an element, or as the page down to its end.
	fit := func(selector string, fromTop bool) {
		const margin = 14
		tab.WaitFor(selector + " canvas")
		tab.settle()
		box := Eval[[2]int64](tab, `(({top, bottom}) => [top, bottom].map((y) => Math.round(y + scrollY)))(`+query(selector)+`.getBoundingClientRect())`)
		top := box[0] - margin
		if fromTop {
			top = 0
		}
		tab.Resize(1360, box[1]+margin-top)
		Eval[bool](tab, "scrollTo(0, "+Quote(top)+"), true")
	}
	save := func(name string) { tab.Screenshot(filepath.Join(imageFolder, name+".png")) }
	tab.Resize(1360, 900)

	tab.ShowRun("sample:ionosphere", nil)
	fit("#hero", true)
	save("run")

	tab.Go("/datasets/sample:pima")
	tab.WaitFor("#start")
	tab.Resize(1360, 880)
	save("dataset")

	tab.SetTheme("dark")
	tab.ShowRun("sample:shots", nil)
	Eval[bool](tab, query("#replay")+`.style.position = "static", true`)
	fit("#main-map", true)
	save("maps")
}
