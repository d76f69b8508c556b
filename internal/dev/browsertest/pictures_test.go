package browsertest

import (
	"flag"
	"path/filepath"
	"testing"
)

var redraw = flag.Bool("pictures", false, "regenerate the pictures in docs/images")

var imageFolder = filepath.Join("..", "..", "..", "docs", "images")

// TestPictures regenerates the manual's pictures from real runs, by following the tutorial:
//
//	go test ./internal/dev/browsertest -run TestPictures -pictures
func TestPictures(t *testing.T) {
	if !*redraw {
		t.Skip("The pictures are regenerated only with -pictures.")
	}
	tab := Open(t)
	const width = 1360
	// save shows the page down to the end of an element.
	save := func(name, last string) {
		const margin = 14
		tab.WaitFor(last)
		tab.settle()
		tab.Resize(width, margin+Eval[int64](tab, "Math.round(scrollY + "+query(last)+".getBoundingClientRect().bottom)"))
		Eval[bool](tab, "scrollTo(0, 0), true")
		tab.Screenshot(filepath.Join(imageFolder, name+".png"))
		tab.Resize(width, 900)
	}
	follow := func(button, answer string) {
		tab.Click(button)
		tab.WaitText("#verdict[data-state=done] #answer", answer)
	}
	tab.Resize(width, 900)

	tab.Upload("sleepstudy.csv", sampleBytes(t, "sleepstudy"))
	expectFormula(tab, "Reaction ~ Days + (1 | Subject)")
	save("dataset", ".step:has([data-field=model])")
	follow("#start", "Reaction is")
	follow("#warnings button", "(1 + Days | Subject)")
	save("comparison", "#hero")
	follow("#questions button", "Reaction is")
	follow("#warnings button", "Robust regression")
	follow("#questions button", "Reaction is")
	tab.WaitFor("#status .good")
	save("run", "#effect-plots")

	tab.SetTheme("dark")
	tab.ShowRun("sample:shots", nil)
	save("maps", "#main-map")
}
