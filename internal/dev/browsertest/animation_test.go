package browsertest

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/gif"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// TestAnimation records the README's opening from a real run: it plays in, and then n = 4 is drawn over it.
//
//	go test ./internal/dev/browsertest -run TestAnimation -pictures
func TestAnimation(t *testing.T) {
	if !*redraw {
		t.Skip("The animation is recorded only with -pictures.")
	}
	tab := Open(t)
	tab.Resize(1240, 770)
	var frames []image.Image
	var delays []int
	// A delay is in hundredths of a second.
	record := func(delay int) {
		frames, delays = append(frames, tab.picture()), append(delays, delay)
	}
	play := func() {
		for position := 8; position < 200; position += 8 {
			tab.Set("#replay-position", strconv.Itoa(position))
			record(13)
		}
		tab.Set("#replay-position", "200")
		record(300)
	}
	tab.ShowRun("sample:wine", nil)
	play()
	tab.Click("#steer [value='4']")
	tab.WaitFor("#moved")
	tab.WaitDone()
	play()

	var file bytes.Buffer
	if err := gif.EncodeAll(&file, animationOf(frames, delays)); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(imageFolder, "run.gif"), file.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
}

// animationOf keeps of each frame only the pixels that changed, which makes the file small.
func animationOf(frames []image.Image, delays []int) *gif.GIF {
	colours := commonColours(frames[len(frames)/2-1], frames[len(frames)-1])
	palette, unchanged := append(slices.Clone(colours), color.Transparent), uint8(len(colours))
	animation, nearest := &gif.GIF{Delay: delays}, map[color.Color]uint8{}
	for i, frame := range frames {
		picture := image.NewPaletted(frame.Bounds(), palette)
		for at := range picture.Pix {
			x, y := at%picture.Stride, at/picture.Stride
			colour := frame.At(x, y)
			if _, known := nearest[colour]; !known {
				nearest[colour] = uint8(colours.Index(colour))
			}
			if picture.Pix[at] = nearest[colour]; i > 0 && frames[i-1].At(x, y) == colour {
				picture.Pix[at] = unchanged
			}
		}
		animation.Image, animation.Disposal = append(animation.Image, picture), append(animation.Disposal, gif.DisposalNone)
	}
	return animation
}

// commonColours returns as many as a GIF has room for, beside its transparent one.
func commonColours(frames ...image.Image) color.Palette {
	counts := map[color.Color]int{}
	for _, frame := range frames {
		for y := range frame.Bounds().Dy() {
			for x := range frame.Bounds().Dx() {
				counts[frame.At(x, y)]++
			}
		}
	}
	ranked := slices.SortedFunc(maps.Keys(counts), func(a, b color.Color) int { return cmp.Compare(counts[b], counts[a]) })
	return ranked[:min(len(ranked), 255)]
}
