package fit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/inference"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

const (
	mostMapPoints   = 4000
	probabilitySide = 40
)

// mapFrame is the frame of a run's heatmaps.
type mapFrame struct {
	layout *MapLayout
	// rows, for a classifier, is the coded predictors at the centre of each cell.
	rows inference.Matrix
}

// newMapFrame returns nil for a model that has no map.
func (p *Plan) newMapFrame() (*mapFrame, error) {
	switch data := p.Data; {
	case data.Pattern != nil:
		return &mapFrame{layout: PatternLayout(data)}, nil
	case data.Info.Outcome == models.Binary && data.Design.Width() >= 2 && hasFreeColumns(data):
		return probabilityFrame(data, p.Settings.Map)
	}
	return nil, nil
}

// PatternLayout frames the maps of a point pattern.
func PatternLayout(data *models.Data) *MapLayout {
	p := data.Pattern
	shown := subset.Evenly(len(p.X), mostMapPoints)
	layout := &MapLayout{
		Kind: "intensity", Unit: p.Unit, Court: p.Court, Globe: p.Globe, Shared: data.Spec.Fields == models.SharedField,
		Region: thinRings(p), Inside: rounded(p.Inside), Area: p.Area(),
		X:      Axis{Label: p.XLabel, Min: p.Window[0], Max: p.Window[1], Cells: p.Grid[0]},
		Y:      Axis{Label: p.YLabel, Min: p.Window[2], Max: p.Window[3], Cells: p.Grid[1]},
		Points: MapPoints{X: numbers(subset.Pick(p.X, shown)), Y: numbers(subset.Pick(p.Y, shown)), Class: subset.Pick(p.Made, shown), Group: subset.Pick(p.Level, shown), Total: len(p.X)},
	}
	for level, total := range p.Totals()[:len(p.Levels)] {
		layout.Groups = append(layout.Groups, MapGroup{p.Levels[level], total})
	}
	return layout
}

// thinRings leaves out the corners that no screen could tell from the one before.
func thinRings(p *models.Pattern) (rings [][][2]float64) {
	const pixels = 1500
	least := max(p.Window[1]-p.Window[0], p.Window[3]-p.Window[2]) / pixels
	for _, ring := range p.Region {
		kept := [][2]float64{ring[0]}
		for _, corner := range ring[1:] {
			if last := kept[len(kept)-1]; math.Hypot(corner[0]-last[0], corner[1]-last[1]) > least {
				kept = append(kept, corner)
			}
		}
		rings = append(rings, kept)
	}
	return rings
}

// hasFreeColumns reports whether any design column can move while the others stay, as a map needs. Under
// the effects prior that takes plain numbers: anything else has effect plots, which follow its coding.
func hasFreeColumns(data *models.Data) bool {
	f := data.Formula
	plain := f.Trials == nil && f.Failures == nil && !slices.ContainsFunc(f.Terms, func(term models.Term) bool {
		return term.Kind != models.EffectTerm || len(term.Variables) > 1 || term.Variables[0].Function != ""
	})
	return plain && (data.Spec.Prior != settings.Effects || slices.Equal(data.Design.Names(), data.Spec.Predictors))
}

// probabilityFrame spans two predictors, and holds the others at their medians.
func probabilityFrame(data *models.Data, wanted []string) (*mapFrame, error) {
	design, shown := data.Design, subset.Evenly(len(data.Rows), mostMapPoints)
	columns, classes := linalg.Transpose(design.Matrix(subset.Pick(data.Rows, shown))), subset.Pick(data.Y, shown)
	spanned, err := chooseAxes(design, wanted, columns, classes)
	if err != nil {
		return nil, err
	}
	typical := make([]float64, design.Width())
	for j := range typical {
		values := slices.Clone(linalg.Row(columns, j))
		typical[j] = subset.AtRank(values, (len(values)-1)/2)
		if design.Source(j) == design.Source(spanned[0]) || design.Source(j) == design.Source(spanned[1]) {
			typical[j] = slices.Min(values) // A row cannot have another level of the same category too.
		}
	}
	c := &mapFrame{
		layout: &MapLayout{Kind: "probability", Choices: design.Names(), Points: MapPoints{Total: len(data.Rows)}},
		rows:   linalg.New(probabilitySide*probabilitySide, design.Width()),
	}
	for cell := range c.rows.Rows {
		copy(linalg.Row(c.rows, cell), typical)
	}
	c.layout.X, c.layout.Points.X = c.span(design, spanned[0], linalg.Row(columns, spanned[0]), 1)
	c.layout.Y, c.layout.Points.Y = c.span(design, spanned[1], linalg.Row(columns, spanned[1]), probabilitySide)
	for _, class := range classes {
		c.layout.Points.Class = append(c.layout.Points.Class, int(class))
	}
	return c, nil
}

// span lays design column j along an axis, on which neighbouring cells are stride apart.
func (c *mapFrame) span(design *models.Design, j int, coded []float64, stride int) (Axis, []Number) {
	low, high := floats.Min(coded), floats.Max(coded)
	margin := cmp.Or((high-low)/20, 1)
	low, high = low-margin, high+margin
	for cell := range c.rows.Rows {
		linalg.Row(c.rows, cell)[j] = low + (high-low)*(float64(cell/stride%probabilitySide)+0.5)/probabilitySide
	}
	points := make([]Number, len(coded))
	for i, value := range coded {
		points[i] = Number(design.Unscale(j, value))
	}
	return Axis{Label: c.layout.Choices[j], Min: design.Unscale(j, low), Max: design.Unscale(j, high), Cells: probabilitySide}, points
}

// chooseAxes defaults to the two columns most correlated with the class, those with many values first.
func chooseAxes(design *models.Design, wanted []string, columns inference.Matrix, classes []float64) ([]int, error) {
	if len(wanted) > 0 {
		return namedAxes(design, wanted)
	}
	order, merit := make([]int, columns.Rows), make([]float64, columns.Rows)
	for j := range order {
		values := linalg.Row(columns, j)
		low, high := floats.Min(values), floats.Max(values)
		if order[j] = j; low < high && floats.Min(classes) < floats.Max(classes) {
			merit[j] = math.Abs(stat.Correlation(values, classes, nil))
		}
		if slices.ContainsFunc(values, func(value float64) bool { return value != low && value != high }) {
			merit[j]++
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(merit[b], merit[a]) })
	slices.Sort(order[:2])
	return order[:2], nil
}

func namedAxes(design *models.Design, wanted []string) ([]int, error) {
	names := design.Names()
	find := func(name string) int {
		for j := range names {
			if name = strings.TrimSpace(name); names[j] == name || design.Source(j) == name {
				return j
			}
		}
		return -1
	}
	// Either name may hold commas, so each comma is tried as the one between them.
	joined := strings.Join(wanted, ",")
	for i, r := range joined {
		if r != ',' {
			continue
		}
		if x, y := find(joined[:i]), find(joined[i+1:]); x >= 0 && y >= 0 && x != y {
			return []int{x, y}, nil
		}
	}
	return nil, fault.Setting("map", "The map needs two different predictors out of %s, not %s.", words.QuotedList(names), words.Quoted(joined))
}

// painter returns the function that fills the map from a posterior.
func (c *mapFrame) painter(joint models.Joint) func(*inference.Gaussian) (mean, sd []float64) {
	predictive, ok := joint.(models.Predictive)
	if !ok {
		return joint.Summary
	}
	forecaster := predictive.Forecaster(c.rows, nil)
	return func(q *inference.Gaussian) (mean, sd []float64) {
		forecast := forecaster(q)
		mean, sd = make([]float64, c.rows.Rows), make([]float64, c.rows.Rows)
		parallel.For(probabilitySide, func(line int) {
			for cell := line * probabilitySide; cell < (line+1)*probabilitySide; cell++ {
				mean[cell], sd[cell] = forecast.Expected(cell)
			}
		})
		return mean, sd
	}
}

// Maps are a finished classifier's heatmaps over two predictors.
type Maps struct {
	Map      *MapLayout  `json:"map"`
	Heatmaps []Posterior `json:"heatmaps"`
}

// Redraw returns the maps of a finished run over the predictors in Settings.Map.
// It fits again: the same seed gives the same posteriors, so they need not be stored.
func Redraw(ctx context.Context, table *datasets.Table, s settings.Settings) (*Maps, error) {
	p, err := NewPlan(table, s)
	if err != nil {
		return nil, err
	}
	frame, err := p.newMapFrame()
	if err != nil {
		return nil, err
	}
	if frame == nil || frame.layout.Kind != "probability" {
		return nil, fault.Setting("map", "Only a classifier with two or more predictors has a map to redraw.")
	}
	joint, posteriors, err := p.Posteriors(ctx, p.Data)
	if err != nil {
		return nil, err
	}
	maps, paint := &Maps{Map: frame.layout}, frame.painter(joint)
	for _, posterior := range posteriors {
		if posterior.Q != nil {
			mean, sd := paint(posterior.Q)
			maps.Heatmaps = append(maps.Heatmaps, Posterior{Method: posterior.Name, Mean: rounded(mean), SD: rounded(sd)})
		}
	}
	return maps, nil
}
