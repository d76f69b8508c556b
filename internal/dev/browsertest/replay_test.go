package browsertest

import (
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"
)

// threadSeconds is the processor time that the page's main thread has used.
func threadSeconds(b *testing.B, tab *Tab) float64 {
	reply, err := chromedp.Call(tab.ctx, performance.GetMetrics, cdp.Empty{})
	if err != nil {
		b.Fatal(err)
	}
	for _, metric := range reply.Metrics {
		if metric.Name == "ThreadTime" {
			return metric.Value
		}
	}
	b.Fatal("Chromium reports no ThreadTime")
	return 0
}

// BenchmarkReplay plays a heavy run from start to end with its largest charts in view.
func BenchmarkReplay(b *testing.B) {
	for _, heavy := range []struct {
		name, dataset, view string
		settings            Settings
	}{
		{"100000 steps", "sample:regression", "#sandwich", Settings{"iterations": 100_000, "max_time": "5m"}},
		{"100x100 maps", "sample:shots", "#main-map", Settings{"grid": "100x100", "tolerance": 5}},
	} {
		b.Run(heavy.name, func(b *testing.B) {
			tab := Open(b)
			tab.ShowRun(heavy.dataset, heavy.settings)
			tab.Point(heavy.view, 0, 0)
			call(tab, performance.Enable, performance.EnableParams{})
			frames, before := 0.0, threadSeconds(b, tab)
			for b.Loop() {
				frames += Eval[float64](tab, `(async (play) => {
					play.click();
					let frames = 0;
					for (; frames < 2 || play.textContent !== "Replay"; frames++) await new Promise(requestAnimationFrame);
					return frames;
				})(`+query("#replay-play")+")")
			}
			b.ReportMetric(frames/b.Elapsed().Seconds(), "frames/s")
			b.ReportMetric(1000*(threadSeconds(b, tab)-before)/frames, "cpu-ms/frame")
		})
	}
}
