package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
)

// progress shows a run on standard error: one line that rewrites itself on a
// terminal, and elsewhere a line for each stage and every few seconds.
type progress struct {
	out io.Writer
	// width is that of the terminal, or 0 if out is not one.
	width         int
	stage, detail string
	shown         time.Time
}

func newProgress(out io.Writer) *progress {
	p := &progress{out: out}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.width, _, _ = term.GetSize(int(file.Fd()))
	}
	return p
}

func (p *progress) show(e event.Event) {
	pause := 2 * time.Second
	if p.width > 0 {
		pause = 50 * time.Millisecond
	}
	switch data := e.Data.(type) {
	case event.Progress:
		if data.Message != p.stage {
			pause = 0
		}
		if p.stage, p.detail = data.Message, ""; data.Total > 0 {
			p.detail = fmt.Sprintf(": %d of %d", data.Done, data.Total)
		}
	case fit.Bounds:
		point := data.Points[len(data.Points)-1]
		p.detail = fmt.Sprintf(": ELBO %s, CUBO %s", fixed(point.ELBO, 2), fixed(point.CUBO, 2))
	case fit.Search:
		p.detail = fmt.Sprintf(": best length %s, signal sd %s", words.Short(data.BestLength), words.Short(data.BestSD))
	default:
		return
	}
	if time.Since(p.shown) < pause {
		return
	}
	p.shown = time.Now()
	line := []rune(printable(p.stage + p.detail))
	if p.width == 0 {
		fmt.Fprintln(p.out, string(line))
		return
	}
	fmt.Fprintf(p.out, "\r%-*s", p.width-1, string(line[:min(len(line), p.width-1)]))
}

func (p *progress) clear() {
	if p.width > 0 {
		fmt.Fprintf(p.out, "\r%*s\r", p.width-1, "")
	}
}
