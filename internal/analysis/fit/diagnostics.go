package fit

import (
	"math"
	"slices"

	"sandwich/inference"
)

// WeightChecks lists the three tests of the weights, as a page shows them.
func WeightChecks(checks inference.Checks) []WeightCheck {
	tail := WeightCheck{Name: "khat", Value: Number(checks.KHat), Limit: inference.MaxKHat, Passed: checks.KHat < inference.MaxKHat}
	if !tail.Passed && checks.Flat {
		tail.Passed, tail.Note = true, "The weights are nearly constant, so q is as good as exact and the shape of their tail does not matter."
	}
	return []WeightCheck{
		{Name: "ess", Value: Number(checks.ESS), Limit: inference.MinESS, Passed: checks.ESS >= inference.MinESS},
		tail,
		{Name: "gap", Value: Number(checks.Gap), Limit: inference.MaxGap, Passed: checks.Gap < inference.MaxGap},
	}
}

func diagnose(sandwich *inference.Result) Diagnostics {
	diagnostics := Diagnostics{
		Draws: len(sandwich.Weights), Stages: sandwich.Stages, Averaged: sandwich.Averaged, Checks: WeightChecks(sandwich.Checks),
		Histogram: histogramOf(sandwich.Weights),
		Spectrum:  spectrumOf(sandwich.Weights),
	}
	if sandwich.Stages+sandwich.Averaged > 0 {
		diagnostics.PlainSpectrum = spectrumOf(sandwich.CHIVI.Weights)
	}
	return diagnostics
}

// histogramOf leaves out the lowest hundredth, which can lie thousands of nats down and carries no weight.
func histogramOf(weights inference.Weights) Histogram {
	sorted := slices.Sorted(slices.Values(weights))
	first := len(sorted) / 100
	for first < len(sorted) && math.IsInf(sorted[first], -1) {
		first++
	}
	histogram := Histogram{Below: first, Counts: make([]int, min(40, 2*int(math.Sqrt(float64(len(sorted))))))}
	if first == len(sorted) {
		return histogram
	}
	low, high := sorted[first], sorted[len(sorted)-1]
	if least := 1e-6 * max(1, math.Abs(high)/1e3); high-low < least {
		low, high = low-least, high+least
	}
	histogram.Min, histogram.Max = Number(low), Number(high)
	for _, value := range sorted[first:] {
		histogram.Counts[min(int((value-low)/(high-low)*float64(len(histogram.Counts))), len(histogram.Counts)-1)]++
	}
	return histogram
}

func spectrumOf(weights inference.Weights) []SpectrumPoint {
	const highest, steps = 4.0, 20
	spectrum := make([]SpectrumPoint, steps+1)
	for i := range spectrum {
		order := highest * float64(i) / steps
		cubo, _ := weights.CUBO(order)
		spectrum[i] = SpectrumPoint{Order: order, CUBO: Number(cubo), ESS: Number(weights.ESS(order))}
	}
	return spectrum
}
