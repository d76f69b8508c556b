package fit

import (
	"math"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/event"
	"sandwich/models"
)

const (
	// pointsPerDoubling is how many points of a fit are kept before every other one is skipped.
	pointsPerDoubling = 250
	flushEvery        = 40 * time.Millisecond
)

// stream turns the engine's updates into events, few enough to store and replay.
type stream struct {
	watcher event.Watcher
	// painters turn a posterior into the values of a coefficients or heatmap event.
	painters []painter
	// frameSpacing is the ratio between the fit steps at which pictures are drawn.
	frameSpacing float64

	stage                     inference.Stage
	step, fitSteps, nextFrame int
	kept, nextPoint           int
	pending                   []BoundsPoint
	flushed                   time.Time
}

type painter struct {
	event string
	paint func(*inference.Gaussian) (mean, sd []float64)
}

func newStream(watcher event.Watcher, data *models.Data, joint models.Joint, frame *mapFrame) *stream {
	s := &stream{watcher: watcher, frameSpacing: 1.35, nextFrame: 2}
	if !watcher.Pictures {
		return s
	}
	if !data.Info.Kernel {
		s.painters = append(s.painters, painter{"coefficients", joint.Summary})
	}
	if frame != nil {
		s.painters = append(s.painters, painter{"heatmap", frame.painter(joint)})
	}
	if _, integrated := joint.(models.Integrated); integrated || joint.Dim() > 600 || (frame != nil && frame.layout.X.Cells*frame.layout.Y.Cells > 2500) {
		s.frameSpacing = 3
	}
	return s
}

var stageMessages = map[inference.Stage]string{
	inference.Starting:   "Finding the posterior",
	inference.Fitting:    "Fitting BBVI and CHIVI",
	inference.Measuring:  "Measuring the bounds on fresh draws",
	inference.Tightening: "Tightening the bounds",
}

func (s *stream) observe(update inference.Update) {
	if update.Stage != s.stage {
		s.flush()
		s.stage = update.Stage
		s.watcher.Say(stageMessages[update.Stage])
	}
	s.step = update.Step
	fitting := update.Stage == inference.Fitting
	if fitting {
		if s.fitSteps++; s.fitSteps < s.nextPoint {
			return
		}
		s.kept++
		s.nextPoint = s.fitSteps + 1<<(s.kept/pointsPerDoubling)
	}
	s.pending = append(s.pending, BoundsPoint{
		Step: update.Step, Stage: string(update.Stage), Stages: update.Stages, Averaged: update.Averaged,
		ELBO: Number(update.ELBO), CUBO: Number(update.CUBO),
	})
	if !fitting || time.Since(s.flushed) > flushEvery {
		s.flush()
	}
	switch {
	case update.Stage == inference.Starting:
		s.draw(update.BBVI, "bbvi", "chivi")
	case fitting && s.fitSteps >= s.nextFrame:
		s.nextFrame = int(math.Ceil(float64(s.fitSteps) * s.frameSpacing))
		s.draw(update.BBVI, "bbvi")
		s.draw(update.CHIVI, "chivi")
	}
}

func (s *stream) flush() {
	if len(s.pending) > 0 {
		s.watcher.Send("bounds", Bounds{Points: s.pending})
		s.pending, s.flushed = nil, time.Now()
	}
}

// draw sends the pictures of a posterior, as that of each method named.
func (s *stream) draw(q *inference.Gaussian, methods ...string) {
	for _, painter := range s.painters {
		s.flush()
		mean, sd := painter.paint(q)
		posterior := Posterior{Step: s.step, Mean: rounded(mean), SD: rounded(sd)}
		if painter.event == "coefficients" {
			posterior.Mean, posterior.SD = numbers(mean), numbers(sd)
		}
		for _, posterior.Method = range methods {
			s.watcher.Send(painter.event, posterior)
		}
	}
}

// rounded keeps four decimals, which is all that a map can show, and a quarter of the bytes.
func rounded(values []float64) []Number {
	short := make([]Number, len(values))
	for i, value := range values {
		short[i] = Number(math.Round(value*1e4) / 1e4)
	}
	return short
}
