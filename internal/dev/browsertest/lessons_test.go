package browsertest

import (
	"math"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// pupil is a tab on a lesson. Each of its actions waits for the lesson's answer.
type pupil struct{ *Tab }

func openLesson(t *testing.T, address string) pupil {
	t.Helper()
	p := pupil{Open(t)}
	p.Go("/learn/" + address)
	p.answered()
	return p
}

func (p pupil) answered() {
	p.t.Helper()
	p.WaitFor("#bench[data-state=ready]")
}

func (p pupil) choose(selector string) {
	p.t.Helper()
	p.Click(selector)
	p.answered()
}

func (p pupil) press(selector, keys string) {
	p.t.Helper()
	p.WaitFor(selector)
	p.Do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(keys))
	p.answered()
}

// swipe puts a finger on the first point, moves it through the others, and lifts it.
func (p pupil) swipe(points ...[2]float64) {
	p.t.Helper()
	kind := input.DispatchTouchEventType("touchStart")
	for _, point := range points {
		call(p.Tab, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: []*input.TouchPoint{{X: point[0], Y: point[1]}}})
		kind = "touchMove"
	}
	call(p.Tab, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}})
	p.settle()
	p.answered()
}

func (p pupil) usePhone() {
	p.t.Helper()
	p.Do(chromedp.EmulateViewport(375, 800, chromedp.EmulateTouch))
	p.settle()
}

func (p pupil) expect(selector string, low, high float64) float64 {
	p.t.Helper()
	value := p.Number(selector)
	if !(low <= value && value <= high) {
		p.t.Errorf("%s shows %v, want %v to %v. The lesson says: %s", selector, value, low, high, p.Text("#answer"))
	}
	return value
}

func (p pupil) waitAddress(part string) {
	p.t.Helper()
	p.Wait("location.search.includes(" + Quote(part) + ")")
}

func TestLessonOnTheEvidence(t *testing.T) {
	t.Parallel()
	p := pupil{Open(t)}
	p.Go("/learn")
	p.Audit()
	p.Click(".course li")
	p.answered()
	p.expect("#fair", 0.0148, 0.0148) // 15,504 ways in 2²⁰.
	evidence := p.expect("#evidence", 0.05, 0.06)
	p.expect("#log-evidence", math.Log(evidence)-0.002, math.Log(evidence)+0.002)
	p.WaitText("#answer", "favour an unknown bias")

	// Under so wide a prior, the evidence for k heads of n is its density times n / (k (n − k)).
	p.press("#set-prior_sd", kb.End)
	flat := 1 / (30 * math.Sqrt(2*math.Pi)) * 20 / (15 * 5)
	p.expect("#evidence", 0.99*flat, 1.01*flat)
	p.WaitText("#answer", "favour the fair coin")
	p.waitAddress("prior_sd=30")
	p.Go(p.Path() + "&heads=nonsense")
	p.answered()
	p.expect("#evidence", 0.99*flat, 1.01*flat)
	p.Audit()
}

func TestLessonOnTheOptimiser(t *testing.T) {
	t.Parallel()
	p := openLesson(t, "optimiser")
	truth := p.expect("#truth", -2.635, -2.633)
	first := p.expect("#elbo", truth-3, truth-1)
	p.expect("#cubo", truth+0.5, truth+2)

	x, y := p.Point("#bells .chart-plot", 0.64, 0.57)
	p.Do(chromedp.MouseClickXY(x, y))
	p.answered()
	p.expect("#elbo", first+1, truth)
	if pinX, pinY := p.Point("#bells .pin", 0.5, 0.5); math.Abs(pinX-x) > 3 {
		t.Errorf("the handle is at %v, %v after a click at %v, %v", pinX, pinY, x, y)
	}
	p.press("#bells .pin", strings.Repeat(kb.ArrowUp, 14))
	p.WaitText("#cubo", "∞")

	p.choose("#race")
	p.expect("#elbo", truth-0.25, truth-0.2)
	p.expect("#cubo", truth+0.2, truth+0.35)
	p.waitAddress("race=yes")
	p.Audit()

	p.usePhone()
	x, y = p.Point("#bells .pin", 0.5, 0.5)
	p.swipe([2]float64{x, y}, [2]float64{x - 30, y + 40}, [2]float64{x - 90, y + 110})
	p.WaitText("#answer", "Your ELBO")
	p.expect("#elbo", truth-6, truth-1)
	if runs := Eval[int](p.Tab, `fetch("/api/runs").then((reply) => reply.json()).then(({total}) => total)`); runs != 0 {
		t.Errorf("playing left %d runs in the list", runs)
	}
}

func TestLessonOnShapes(t *testing.T) {
	t.Parallel()
	p := openLesson(t, "shapes")
	p.expect("#bbvi-covers", 40, 56)
	p.expect("#chivi-covers", 90, 100)
	p.WaitText("#play", "Replay")
	p.choose("[value=full]")
	p.expect("#bbvi-covers", 94, 96)
	p.expect("#chivi-spills", 4, 6)
	p.choose("[value=modes]")
	p.expect("#bbvi-covers", 46, 49) // 95% of one mode in two.
	p.WaitText("#sandwich .chart-words", "ELBO is −0.69")
	p.press("#plane .pin", strings.Repeat(kb.ArrowLeft, 7)+strings.Repeat(kb.ArrowUp, 4))
	p.waitAddress("x=0&y=0")
	p.expect("#bbvi-spills", 25, 60)
	p.press("#scrub", kb.Home)
	p.WaitText("#sandwich .chart-words", "At step 0 ")
	p.Audit()

	p.AllowMotion()
	p.choose("[value=banana]")
	p.WaitText("#play", "Pause")
}

func TestLessonOnTheOrder(t *testing.T) {
	t.Parallel()
	p := openLesson(t, "order?order=1.5&draws=1000")
	truth := p.Number("#truth")
	cubo, noise := p.expect("#cubo", truth+0.05, truth+0.3), p.expect("#noise", 0.01, 0.05)
	p.choose("#controls [value='4']")
	p.expect("#cubo", cubo+0.2, truth+2)
	p.expect("#noise", 1.3*noise, 1)
	p.press("#set-draws", kb.Home)
	p.expect("#counting", 1, 5)
	before := p.Text("#orders")
	p.choose("#again")
	if p.Text("#orders") == before {
		t.Error("drawing again changed no number")
	}
	p.Audit()
}

func TestLessonOnFailure(t *testing.T) {
	t.Parallel()
	p := openLesson(t, "failure")
	truth := p.expect("#truth", -117.5, -117.3)
	p.expect("#cubo", truth-20, truth-3)
	p.expect("#ess", 1, 20)
	p.WaitText("#verdict", "Unreliable")
	p.Audit()

	// With half the bands, annealing is quick enough for the server's limit even on a busy machine.
	p.Go("/learn/failure?bands=30")
	p.answered()
	p.WaitText("#verdict", "Unreliable")
	truth = p.Number("#truth")
	p.choose("[value=annealed]")
	p.expect("#cubo", truth-0.2, truth+1)
	p.expect("#ess", 50, 1e4)
	p.WaitText("#answer", "stages of annealing the checks pass")
	p.choose("[value=best]")
	p.WaitText("#verdict", "Tight")
}

func TestLessonOnUncertainty(t *testing.T) {
	t.Parallel()
	p := openLesson(t, "uncertainty?trees=")
	p.WaitText("#answer", "With 0 trees")
	bare := p.expect("#hmc-average", 0.9, 1.5) // The prior's is 1.5.
	p.expect("#bbvi-average", 0.9*bare, bare)
	p.choose("#grove")
	p.expect("#hmc-average", 0.5, bare-0.05)
	p.choose("#undo")
	p.expect("#hmc-average", bare, bare)

	p.press("#bbvi-sd .pin", kb.ArrowRight+kb.ArrowDown+kb.Enter)
	p.waitAddress("trees=8-7")
	p.choose("#hmc-mean .chart-plot")
	p.WaitText("#answer", "With 2 trees")
	p.Audit()

	p.usePhone()
	x, y := p.Point("#chivi-sd .chart-plot", 0.5, 0.4)
	p.swipe([2]float64{x, y})
	p.WaitText("#answer", "With 3 trees")
	p.swipe([2]float64{x, y}, [2]float64{x, y - 30}, [2]float64{x, y - 80})
	if answer := p.Text("#answer"); !strings.Contains(answer, "With 3 trees") {
		t.Errorf("scrolling planted a tree: %s", answer)
	}
}

func TestALessonAbortsWhatIsSupersededAndRecoversFromAFailure(t *testing.T) {
	t.Parallel()
	p := openLesson(t, "evidence")
	Eval[bool](p.Tab, `{
		const real = fetch;
		window.asked = [];
		window.fetch = (address, options) => {
			asked.push(options.signal);
			if (asked.length === 1) return new Promise((_, reject) => { options.signal.onabort = reject; });
			return asked.length === 2 ? Promise.reject(new TypeError("offline")) : real(address, options);
		};
		const heads = document.getElementById("set-heads");
		for (heads.value = 0; heads.valueAsNumber < 10; heads.dispatchEvent(new Event("input"))) heads.stepUp();
		true
	}`)
	p.WaitText("#page-error", "did not answer")
	if !Eval[bool](p.Tab, "asked.length === 2 && asked[0].aborted") {
		t.Error("ten moves should make two requests, and abort the first, which hangs")
	}
	p.choose("#page-error button")
	p.expect("#fair", 0.176, 0.176) // 184,756 ways in 2²⁰.
}
