package shapes

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// The coaching effects in eight schools, and their standard errors (Rubin, 1981).
var (
	SchoolEffects = []float64{28, 8, -3, 7, -1, 1, 18, 12}
	SchoolErrors  = []float64{15, 10, 16, 11, 9, 11, 10, 18}
)

// Schools is the posterior of μ ~ N(0, 5²), τ ~ half-Cauchy(0, 5), θⱼ ~ N(μ, τ²) and effectⱼ ~ N(θⱼ, errorⱼ²), over
// μ, log τ and either θ (centred, which is a funnel) or (θ − μ)/τ. It also returns the log evidence that it divides by.
func Schools(effects, errors []float64, centred bool) (Density, float64) {
	const priorSD = 5
	logPrior := func(tau float64) float64 {
		return math.Log(2 / (math.Pi * priorSD) * tau / (1 + tau*tau/(priorSD*priorSD)))
	}
	logEvidence := math.Log(quad.Fixed(func(logTau float64) float64 {
		// Given τ all is Gaussian, and each effect is predicted from those before it.
		tau := math.Exp(logTau)
		total, mean, variance := logPrior(tau), 0.0, float64(priorSD*priorSD)
		for j, effect := range effects {
			spread := variance + tau*tau + errors[j]*errors[j]
			total += distuv.Normal{Mu: mean, Sigma: math.Sqrt(spread)}.LogProb(effect)
			mean, variance = mean+variance/spread*(effect-mean), variance*(1-variance/spread)
		}
		return math.Exp(total)
	}, -20, 12, 600, nil, 0))
	return Density{2 + len(effects), func(grad, z []float64) float64 {
		mu, tau := z[0], math.Exp(z[1])
		total := logPrior(tau) + distuv.Normal{Sigma: priorSD}.LogProb(mu) - logEvidence
		grad[0], grad[1] = -mu/(priorSD*priorSD), 1-2/(1+priorSD*priorSD/(tau*tau))
		for j, effect := range effects {
			theta, standard := mu+tau*z[2+j], z[2+j]
			if centred {
				theta, standard = z[2+j], (z[2+j]-mu)/tau
			}
			pull := (effect - theta) / (errors[j] * errors[j])
			total -= (standard*standard+pull*(effect-theta))/2 + 2*logRootTwoPi + math.Log(errors[j])
			if centred {
				total -= z[1]
				grad[0], grad[1], grad[2+j] = grad[0]+standard/tau, grad[1]+standard*standard-1, pull-standard/tau
			} else {
				grad[0], grad[1], grad[2+j] = grad[0]+pull, grad[1]+pull*tau*standard, pull*tau-standard
			}
		}
		return total
	}}, logEvidence
}
