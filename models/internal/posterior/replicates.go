package posterior

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

const (
	// A statistic of the data lies beyond those of all of manyReplicates once in 200 times, by chance.
	manyReplicates = 200
	// fewReplicates are enough for classes, whose checks use only each row's chances.
	fewReplicates = 40
	// shownReplicates are drawn one by one.
	shownReplicates = 12
)

// replicates are data sets simulated at the observations' own predictors and groups, each from one draw.
type replicates struct {
	*Model
	draws []latent.Draw
	rows  []int
	data  family.Observations
	// eta has a row for each observation, and simulated one for each replicate.
	eta, simulated matrix
}

func (m *Model) replicate(draws []latent.Draw, random *rand.Rand) *replicates {
	l, positions := m.Likelihood, m.observations()
	r := &replicates{Model: m, draws: draws[:manyReplicates], rows: subset.Pick(m.Frame.Rows, positions), data: l.Pick(positions)}
	if r.onlyClasses() {
		r.draws = draws[:fewReplicates]
	}
	r.eta, r.simulated = m.predictors(r.rows, r.draws, random), linalg.New(len(r.draws), len(r.rows))
	seed := random.Uint64()
	parallel.For(len(r.draws), func(s int) {
		random, eta, params := rand.New(rand.NewPCG(seed, uint64(s))), make([]float64, l.Width), r.draws[s].Params
		for i := range r.rows {
			oneDraw(eta, linalg.Row(r.eta, i), s, r.data.OffsetAt(i))
			if r.data.Trials == nil {
				linalg.Row(r.simulated, s)[i] = l.Simulate(random, eta, params)
			} else if r.data.Trials[i] > 0 {
				linalg.Row(r.simulated, s)[i] = distuv.Binomial{N: r.data.Trials[i], P: l.Typical(eta[0], params), Src: random}.Rand()
			}
		}
	})
	return r
}

func (r *replicates) onlyClasses() bool {
	return r.Likelihood.Outcome == family.Classes || (r.Likelihood.Outcome == family.Binary && r.data.Trials == nil)
}

// residuals are each observation's middle rank among its replicates, less ½. Whatever the family, they average 0 if
// the model is right, and no outlier sways them. Unordered classes have a set of them for each class.
func (r *replicates) residuals() [][]float64 {
	sets := make([][]float64, 1)
	if r.unordered() {
		sets = make([][]float64, len(r.data.Classes))
	}
	for class := range sets {
		sets[class] = make([]float64, len(r.rows))
		for s := range r.draws {
			for i, simulated := range linalg.Row(r.simulated, s) {
				switch y := r.data.Y[i]; {
				case r.unordered():
					sets[class][i] += indicator(int(y) == class) - indicator(int(simulated) == class)
				case y > simulated:
					sets[class][i]++
				case y < simulated && !r.data.IsCensored(i):
					sets[class][i]--
				}
			}
		}
		floats.Scale(0.5/float64(len(r.draws)), sets[class])
	}
	return sets
}

// plot draws the simulated data over the real, as survival curves, as counts of each value, or as a histogram.
func (r *replicates) plot() *Plot {
	name := r.Response.Values.Name
	plot := Plot{Title: "Simulated data over the real", X: Axis{Label: name}, Y: Axis{Label: "Rows"}}
	if r.data.Censored != nil {
		plot.Y.Label, plot.About = "Share with no event yet", "The bold steps are the Kaplan–Meier estimate. Each faint line is data simulated from the fitted model."
		for s := range shownReplicates {
			times, last := slices.Clone(linalg.Row(r.simulated, s)), floats.Max(r.data.Y)
			later := make([]bool, len(times))
			for i, time := range times {
				times[i], later[i] = min(time, last), time > last
			}
			steps := kaplanMeier(times, later)
			steps.Role = "simulated"
			plot.Series = append(plot.Series, steps)
		}
		plot.Series = append(plot.Series, kaplanMeier(r.data.Y, r.data.Censored))
		return new(plot.tidy())
	}
	edges, centres := r.bins(&plot.X)
	count := func(values []float64) []float64 {
		counts := make([]float64, len(centres))
		for _, value := range values {
			if bin, _ := slices.BinarySearch(edges, math.Nextafter(value, math.Inf(1))); bin > 0 && bin < len(edges) {
				counts[bin-1]++
			}
		}
		return counts
	}
	plot.About = "The bars are the data. The intervals hold 95% of data sets simulated from the fitted model, so nearly every bar should end within its own."
	simulated, expected := linalg.New(len(r.draws), len(centres)), Series{Kind: "intervals", Role: "model"}
	for s := range r.draws {
		copy(linalg.Row(simulated, s), count(linalg.Row(r.simulated, s)))
	}
	byBin := linalg.Transpose(simulated)
	for bin, centre := range centres {
		middle, lower, upper := band(linalg.Row(byBin, bin))
		expected.addBand(centre, middle, lower, upper)
	}
	plot.Series = []Series{{Kind: "bars", Role: "data", X: centres, Y: count(r.data.Y)}, expected}
	return new(plot.tidy())
}

// bins each run from one edge up to the next. Those of classes and counts get names on the axis.
func (r *replicates) bins(axis *Axis) (edges, centres []float64) {
	const mostBins = 16
	low, high := floats.Min(r.data.Y), floats.Max(r.data.Y)
	switch {
	case r.Likelihood.Outcome == family.Continuous:
		// A bin at each end shows what the model puts beyond the data.
		count := min(int(math.Sqrt(float64(len(r.rows))))+2, mostBins)
		width := (high - low) * (1 + 1e-9) / float64(count)
		edges = floats.Span(make([]float64, count+3), low-width, low+float64(count+1)*width)
		return edges, floats.Span(make([]float64, count+2), low-width/2, high+width/2)
	case r.onlyClasses():
		if axis.Levels = r.data.Classes; axis.Levels == nil {
			axis.Levels = []string{r.Response.Negative, r.Response.Positive}
		}
		edges = floats.Span(make([]float64, len(axis.Levels)+1), 0, float64(len(axis.Levels)))
	default:
		// Bins of counts widen as they go, since counts thin out.
		growth := math.Pow((high+1)/(low+1), 1.0/mostBins)
		edges = []float64{0}
		for edge := max(low, 1); edge <= max(high, 1); edge = max(edge+1, math.Round(edge*growth)) {
			name := words.Grouped(int(edges[len(edges)-1]))
			if edge > edges[len(edges)-1]+1 {
				name += "–" + words.Grouped(int(edge-1))
			}
			edges, axis.Levels = append(edges, edge), append(axis.Levels, name)
		}
		edges, axis.Levels = append(edges, math.Inf(1)), append(axis.Levels, words.Grouped(int(edges[len(edges)-1]))+"+")
	}
	return edges, floats.Span(make([]float64, len(edges)-1), 0, float64(len(edges)-2))
}
