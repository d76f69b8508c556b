package browsertest

import (
	"bytes"
	"errors"
	"flag"
	"image"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
)

var redraw = flag.Bool("pictures", false, "regenerate the pictures in docs/images")

var imageFolder = filepath.Join("..", "..", "..", "docs", "images")

// picture is the window, at the top of its page.
func (tab *Tab) picture() image.Image {
	tab.t.Helper()
	Eval[bool](tab, "scrollTo(0, 0), true")
	tab.settle()
	picture, err := png.Decode(bytes.NewReader(run(tab, chromedp.CaptureScreenshot())))
	if err != nil {
		tab.t.Fatal(err)
	}
	return picture
}

// TestPictures regenerates the manual's pictures from real runs, by following the tutorial:
//
//	go test ./internal/dev/browsertest -run TestPictures -pictures
func TestPictures(t *testing.T) {
	if !*redraw {
		t.Skip("The pictures are regenerated only with -pictures.")
	}
	tab := Open(t)
	// save shows the page down to the end of an element.
	save := func(name, last string) {
		const margin = 14
		tab.WaitFor(last)
		page := tab.picture()
		frame := page.Bounds()
		frame.Max.Y = margin + Eval[int](tab, "Math.round("+query(last)+".getBoundingClientRect().bottom)")
		cropped := image.NewRGBA(frame)
		draw.Draw(cropped, frame, page, image.Point{}, draw.Src)
		var file bytes.Buffer
		err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, cropped)
		if err := errors.Join(err, os.WriteFile(filepath.Join(imageFolder, name+".png"), file.Bytes(), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	follow := func(button, answer string) {
		tab.Click(button)
		tab.WaitText("#verdict[data-state=done] #answer", answer)
	}
	tab.Resize(1360, 1500)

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
