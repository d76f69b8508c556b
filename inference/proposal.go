package inference

import (
	"cmp"
	"math"
	"slices"
)

const (
	lateStartShare = 0.8 // of the time limit, so that a start sought after the fit leaves time to anneal
	missingMass    = 0.1 // nats below another q's lower bound, which noise alone seldom gives
)

// refutingBound is a lower bound on the log evidence that can be far above the ELBO: the
// importance estimate less a wide margin. It serves to refute, and is never reported.
func (w Weights) refutingBound() float64 {
	if w.ESS(1) < MinESS {
		return math.Inf(-1)
	}
	estimate, standardError := w.CUBO(1)
	return estimate - margin(estimate, 2*marginErrors*standardError, len(w))
}

// proposal returns the q to anneal from, with weights of its own. Of those that are
// not known to miss mass, it is the one whose weights are most even.
func (r *run) proposal(result *Result) Fitted {
	candidates := []Fitted{result.CHIVI, result.BBVI}
	// A mean field is too narrow along every correlation, and on a hard posterior
	// the gradients are so noisy that a fit may spoil its start.
	hard := result.CHIVI.Weights.usablePower() < 1 || sirStageFor(result.CHIVI.Weights) != (sirStage{})
	if !r.AnnealAsFitted && (hard || r.MeanField || r.warm == nil) {
		if r.warm == nil {
			r.warm, _ = r.warmStart(func(func() *Gaussian) bool { return r.within(lateStartShare) })
		}
		if r.warm != nil {
			candidates = append(candidates, Fitted{Q: r.warm, Weights: r.pilotWeights(r.working(), r.warm, streamPilot, len(result.CHIVI.Weights)/lanes)})
		}
	}
	floor := math.Inf(-1)
	for _, candidate := range candidates {
		floor = max(floor, candidate.Weights.refutingBound())
	}
	candidates = slices.DeleteFunc(candidates, func(c Fitted) bool { return c.Weights.estimate() < floor-missingMass })
	return slices.MaxFunc(candidates, func(a, b Fitted) int {
		return cmp.Or(cmp.Compare(a.Weights.usablePower(), b.Weights.usablePower()), cmp.Compare(a.Weights.ESS(0.5), b.Weights.ESS(0.5)))
	})
}
