package lessons

import (
	"context"
	"math"
	"strings"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/fit"
)

// seed makes a lesson's address show the same picture to everyone.
const seed = 1

// pair holds something of each variational method.
type pair[T any] struct {
	BBVI  T `json:"bbvi"`
	CHIVI T `json:"chivi"`
}

// Film is a run of the engine as the sandwich chart draws it.
type Film struct {
	Points   []fit.BoundsPoint `json:"points"`
	Evidence fit.Evidence      `json:"evidence"`
}

// film runs the engine and records its curves. settings.Observe still sees every update.
func film(ctx context.Context, density inference.Density, settings inference.Settings) (Film, *inference.Result, error) {
	var f Film
	observe, every := settings.Observe, 1
	if settings.RobbinsMonro {
		every = 8 // It takes thousands of steps.
	}
	settings.Observe = func(u inference.Update) {
		if u.Stage != inference.Fitting || u.Step%every == 0 {
			f.Points = append(f.Points, fit.BoundsPoint{
				Step: u.Step, Stage: string(u.Stage), ELBO: fit.Number(u.ELBO), CUBO: fit.Number(u.CUBO), Stages: u.Stages,
			})
		}
		if observe != nil {
			observe(u)
		}
	}
	result, err := inference.Sandwich(ctx, density, settings)
	if err != nil {
		return Film{}, nil, err
	}
	f.Evidence = evidenceOf(result.Interval)
	return f, result, nil
}

func evidenceOf(i inference.Interval) fit.Evidence {
	return fit.Evidence{
		Lower: fit.Number(i.Lower), Upper: fit.Number(i.Upper), Estimate: fit.Number(i.Estimate), Status: string(i.Status),
	}
}

// path returns an observer that adds a description of both q's to frames at each step of the fit.
func path[T any](frames *[]pair[T], describe func(*inference.Gaussian) T) func(inference.Update) {
	return func(u inference.Update) {
		if u.Stage == inference.Fitting {
			*frames = append(*frames, pair[T]{describe(u.BBVI), describe(u.CHIVI)})
		}
	}
}

func readTable(name, csv string) (*datasets.Table, error) {
	return datasets.Read(strings.NewReader(csv), name, datasets.Options{})
}

// rounded keeps four decimals, which is all that a picture needs.
func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }
