package posterior

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

// tail is the probability beyond each end of an interval.
const tail = 0.025

// Estimate is a posterior's mean and sd, and the interval that holds 95% of it.
type Estimate struct {
	Name  string  `json:"name"`
	Mean  float64 `json:"mean"`
	SD    float64 `json:"sd"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
}

// Effect is a coefficient per unit of the file's own columns, with each level set against its baseline.
type Effect struct {
	Estimate
	Against string `json:"against,omitempty"`
	Ratio   *Ratio `json:"ratio,omitempty"`

	contrast design.Contrast
	// class is the one whose odds it is about, among unordered classes.
	class int
}

// Ratio is the exponential of an effect's mean, and of its interval.
type Ratio struct {
	Estimate float64 `json:"estimate"`
	Lower    float64 `json:"lower"`
	Upper    float64 `json:"upper"`
}

func (e Estimate) ratio() *Ratio {
	return &Ratio{finite(math.Exp(e.Mean)), finite(math.Exp(e.Lower)), finite(math.Exp(e.Upper))}
}

// Spread is a parameter that is not an effect.
type Spread struct {
	Estimate
	About string `json:"about"`
}

// Category is a column whose baseline may be chosen.
type Category struct {
	Column   string   `json:"column"`
	Levels   []string `json:"levels"`
	Baseline string   `json:"baseline"`
}

func estimate(name string, values, shares []float64) Estimate {
	mean, sd := stat.PopMeanStdDev(values, shares)
	return Estimate{name, finite(mean), finite(sd), finite(tailEnd(values, shares, -1, mean, sd)), finite(tailEnd(values, shares, 1, mean, sd))}
}

// tailEnd returns the value that cuts off the lower tail, for side −1, or the upper.
func tailEnd(values, shares []float64, side, mean, sd float64) float64 {
	// Sorting takes most of the time, and the tail seldom begins within so many sds of the mean.
	const likelyBeyond = 1.5
	for _, beyond := range []float64{side*mean + likelyBeyond*sd, math.Inf(-1)} {
		var outer []int
		for s, value := range values {
			if side*value >= beyond {
				outer = append(outer, s)
			}
		}
		slices.SortFunc(outer, func(a, b int) int { return cmp.Compare(side*values[b], side*values[a]) })
		mass := 0.0
		for _, s := range outer {
			if mass += shares[s]; mass >= tail {
				return values[s]
			}
		}
	}
	return math.NaN()
}

func (m *Model) unordered() bool {
	return m.Likelihood.Outcome == family.Classes && !m.Likelihood.Ordered
}

func (m *Model) categories() []Category {
	categories := []Category{}
	for _, v := range m.Design.Variables {
		if v.Levels != nil {
			categories = append(categories, Category{v.Column.Name, v.LevelNames, v.LevelNames[m.Baselines[v]]})
		}
	}
	if classes := m.Likelihood.Classes; m.unordered() {
		categories = append(categories, Category{m.Response.Values.Name, classes, classes[m.BaseClass]})
	}
	return categories
}

// event is the response, or for a classifier what it predicts.
func (m *Model) event() string {
	if m.Likelihood.Outcome == family.Binary && m.Likelihood.Trials == nil {
		return m.Response.Values.Name + " = " + m.Response.Positive
	}
	return m.Response.Values.Name
}

func (m *Model) effectScale() string {
	switch scale := m.Likelihood.Scale; {
	case scale == "":
		return "units of " + m.event()
	case m.unordered():
		return scale + " of each " + m.event() + " against " + m.Likelihood.Classes[m.BaseClass]
	default:
		return scale + " of " + m.event()
	}
}

// findEffects also returns each effect's draws.
func (m *Model) findEffects(f *Findings, draws []latent.Draw, shares []float64) (values [][]float64) {
	width, classes := m.Likelihood.Width, m.Likelihood.Classes
	contrasts, weights := m.Design.Uncode(m.Baselines)
	uncoded := product(weights, latent.Reshaped(stack(draws, coefficientsOf).Data, width*len(draws)))
	f.Effects = []Effect{}
	for k := range width {
		class, mix, prefix := k, []float64{1}, ""
		if m.unordered() {
			if class >= m.BaseClass {
				class++
			}
			logits := family.Logits(len(classes))
			if mix = floats.SubTo(make([]float64, width), linalg.Row(logits, class), linalg.Row(logits, m.BaseClass)); width > 1 {
				prefix = classes[class] + ": "
			}
		}
		for j := len(contrasts) - m.Design.Columns(); j < len(contrasts); j++ {
			values = append(values, latent.Dense{A: latent.Reshaped(linalg.Row(uncoded, j), len(draws))}.TransposeTimes(mix))
			f.Effects = append(f.Effects, Effect{Estimate: Estimate{Name: prefix + contrasts[j].Name}, Against: m.against(contrasts[j]), contrast: contrasts[j], class: class})
		}
	}
	parallel.For(len(values), func(j int) {
		e := &f.Effects[j]
		if e.Estimate = estimate(e.Name, values[j], shares); f.RatioName != "" && e.contrast.Levels != nil {
			e.Ratio = e.ratio()
		}
	})
	return values
}

func (m *Model) against(contrast design.Contrast) string {
	var baselines []string
	for _, v := range contrast.Term.Variables {
		if v.Levels != nil {
			baselines = append(baselines, v.LevelNames[m.Baselines[v]])
		}
	}
	return strings.Join(baselines, ", ")
}

// findSpreads also returns each spread's draws.
func (m *Model) findSpreads(f *Findings, draws []latent.Draw, shares []float64) (values [][]float64) {
	f.Spreads = []Spread{}
	add := func(name, about string, of func(latent.Draw) float64) {
		each := make([]float64, len(draws))
		for s, draw := range draws {
			each[s] = of(draw)
		}
		values, f.Spreads = append(values, each), append(f.Spreads, Spread{estimate(name, each, shares), about})
	}
	for k, group := range m.Design.Groups {
		contrasts, weights := m.uncodeGroup(group)
		covariance := func(draw latent.Draw, i, j int) float64 {
			return between(linalg.Row(weights, i), draw.Groups[k].Covariance, linalg.Row(weights, j))
		}
		for i, contrast := range contrasts {
			name, about := "sd("+contrast.Name+" | "+group.Name+")", "How much the effect of "+contrast.Name+" differs from one "+group.Name+" to another."
			if contrast.Levels == nil {
				name, about = "sd("+group.Name+")", "How much one "+group.Name+" differs from another"+whereZero(group)+"."
			}
			add(name, about, func(draw latent.Draw) float64 { return math.Sqrt(covariance(draw, i, i)) })
		}
		for i, second := range contrasts {
			for j, first := range contrasts[:i] {
				if !group.Independent && first.Term.Width <= 1 && second.Term.Width == 1 {
					add("cor("+first.Name+", "+second.Name+" | "+group.Name+")", "How these two go together, across the levels of "+group.Name+".", func(draw latent.Draw) float64 {
						return covariance(draw, i, j) / math.Sqrt(covariance(draw, i, i)*covariance(draw, j, j))
					})
				}
			}
		}
	}
	for k, smooth := range m.Design.Smooths {
		add("sd(s("+smooth.Variable.Column.Name+"))", "How far the curve may stray from a straight line.", func(draw latent.Draw) float64 { return draw.Smooths[k].SD })
	}
	// With no intercept, the cuts take in what the coded columns add at zero and the baselines.
	_, weights := m.Design.Uncode(m.Baselines)
	for k, name := range m.Likelihood.Parameters.Names() {
		add(name, cmp.Or(m.Likelihood.Meanings[name], m.Likelihood.Meanings[""]), func(draw latent.Draw) float64 {
			if m.Likelihood.Ordered {
				return draw.Params[k] - floats.Dot(linalg.Row(weights, 0), draw.Coefficients)
			}
			return draw.Params[k]
		})
	}
	return values
}

// uncodeGroup leaves out the intercept of a group term that has none.
func (m *Model) uncodeGroup(group *design.Group) ([]design.Contrast, matrix) {
	contrasts, weights := group.Uncode(m.Baselines)
	skip := len(contrasts) - group.Columns()
	return contrasts[skip:], linalg.View(weights, skip, 0, group.Columns(), group.Columns())
}

func whereZero(group *design.Group) string {
	if group.Width == 0 {
		return ""
	}
	return ", where the slopes' numbers are 0 and their categories at the baseline"
}
