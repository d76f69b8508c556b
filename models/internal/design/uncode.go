package design

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
)

// Baselines give each category the position of the level that effects are stated against.
type Baselines map[*Variable]int

// Contrast is one effect as R's lm would list it: per unit of each number, and each level against its baseline.
type Contrast struct {
	Name string
	// Term has no variables for the intercept.
	Term Term
	// Levels has each variable's level, or −1 for a number.
	Levels []int
}

// Uncode returns the effects in the file's own units, and the matrix that takes the block's coefficients to them.
// The first is the intercept, even if the block has none: it is then what the other columns add at zero and the baselines.
func (b Block) Uncode(baselines Baselines) ([]Contrast, linalg.Matrix) {
	contrasts := []Contrast{{Name: InterceptName}}
	for _, term := range b.Terms {
		contrasts = append(contrasts, term.contrasts(baselines)...)
	}
	weights, skip := linalg.New(len(contrasts), b.Columns()), b.Columns()-b.Width
	if b.Intercept {
		weights.Data[0] = 1
	}
	// A coded term holds a part of each effect that is made of some of its variables.
	for i, contrast := range contrasts {
		own := contrast.Term.Variables
		for _, term := range b.Terms {
			if slices.ContainsFunc(own, func(v *Variable) bool { return !slices.Contains(term.Variables, v) }) {
				continue
			}
			term.multiply(linalg.Row(weights, i)[skip+term.First:], func(v *Variable) []float64 {
				k := slices.Index(own, v)
				switch {
				case v.Levels == nil && k < 0:
					return v.code(0)
				case v.Levels == nil:
					return []float64{1 / v.scale[0]}
				case k < 0:
					return linalg.Row(v.contrasts, baselines[v])
				}
				return floats.SubTo(make([]float64, v.Width), linalg.Row(v.contrasts, contrast.Levels[k]), linalg.Row(v.contrasts, baselines[v]))
			})
		}
	}
	return contrasts, weights
}

func (t Term) contrasts(baselines Baselines) []Contrast {
	names := t.products(func(v *Variable) (names []string) {
		if v.Levels == nil {
			return v.names
		}
		for level, name := range v.LevelNames {
			if level != baselines[v] {
				names = append(names, v.Column.Name+"="+name)
			}
		}
		return names
	})
	contrasts := make([]Contrast, t.Width)
	for j := range contrasts {
		contrasts[j] = Contrast{Name: names[j], Term: t}
		rest := j
		for _, v := range t.Variables {
			level := rest % v.Width
			if rest /= v.Width; v.Levels == nil {
				level = -1
			} else if level >= baselines[v] {
				level++
			}
			contrasts[j].Levels = append(contrasts[j].Levels, level)
		}
	}
	return contrasts
}
