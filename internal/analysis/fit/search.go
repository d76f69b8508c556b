package fit

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/event"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// wholeGridDims is the most dimensions at which a point of the first grid is tried as a matter
// of course. Larger ones cost the cube, and wait until the climb reaches them.
const wholeGridDims = 1100

// searchEPTolerance is in nats. Neighbouring kernels differ by more.
const searchEPTolerance = 0.05

// kernelAxis is the values that one of a kernel's numbers may take: Centre × Ratioᵏ.
type kernelAxis struct {
	name string
	models.Span
	// fixed says that the user gave the value.
	fixed bool
	// from and to bound the k on show.
	from, to int
}

func (a *kernelAxis) value(k int) float64 { return a.Centre * math.Pow(a.Ratio, float64(k)) }

func (a *kernelAxis) allows(k int) bool {
	return k == 0 || (!a.fixed && a.value(k) >= a.Min*0.999 && a.value(k) <= a.Max*1.001)
}

func (a *kernelAxis) values() []float64 {
	var values []float64
	for k := a.from; k <= a.to; k++ {
		values = append(values, a.value(k))
	}
	return values
}

// node is a point of the grid: the k of the length, and that of the signal sd.
type node [2]int

// kernelGrid searches for the kernel's values that have the best approximate evidence.
type kernelGrid struct {
	data *models.Data
	axes [2]kernelAxis

	lock sync.Mutex
	// tried is NaN at a node that is past the limit on dimensions, or that failed.
	tried map[node]float64
	best  node
}

func (p *Plan) newKernelGrid(data *models.Data) *kernelGrid {
	g := &kernelGrid{data: data, tried: map[node]float64{}}
	g.axes = [2]kernelAxis{{name: "length scale", fixed: true}, {name: "signal sd", fixed: true}}
	if !data.Info.Kernel {
		return g
	}
	g.axes[0].Span, g.axes[1].Span = data.KernelSpans()
	for i, given := range []*float64{p.Settings.LengthScale, p.Settings.SignalSD} {
		if g.axes[i].fixed = given != nil; given != nil {
			g.axes[i].Centre = *given
		}
	}
	// With no signal the length means nothing.
	g.axes[0].fixed = g.axes[0].fixed || g.axes[1].Centre == 0
	return g
}

func (g *kernelGrid) searches() bool { return !g.axes[0].fixed || !g.axes[1].fixed }

func (g *kernelGrid) initial() models.KernelValues { return g.values(node{}) }

func (g *kernelGrid) values(at node) models.KernelValues {
	return models.KernelValues{Length: g.axes[0].value(at[0]), SignalSD: g.axes[1].value(at[1])}
}

// search climbs until the best node's neighbours are all worse, which widens the
// grid whenever the best is on its edge. To be thorough it first tries a whole grid.
func (g *kernelGrid) search(ctx context.Context, watcher event.Watcher, allowed time.Duration, thorough bool) (Density, error) {
	timed, cancel := context.WithTimeout(ctx, allowed)
	defer cancel()
	watcher.Say("Searching for the kernel's values")
	for nodes := g.firstNodes(thorough); len(nodes) > 0 && timed.Err() == nil; nodes = g.display(g.around(g.best, [2]int{1, 1})) {
		parallel.For(len(nodes), func(i int) {
			if evidence := g.evaluate(timed, nodes[i]); timed.Err() == nil {
				g.record(nodes[i], evidence, watcher)
			}
		})
	}
	if err := ctx.Err(); err != nil {
		return Density{}, err
	}
	watcher.Send("search", g.snapshot(true))
	return g.conclude(timed.Err() != nil), nil
}

// firstNodes returns the first nodes to try.
func (g *kernelGrid) firstNodes(thorough bool) []node {
	costly := func(at node) bool {
		size, err := g.data.Size(g.values(at))
		return err != nil || size.Dims > wholeGridDims
	}
	reach := [2]int{1, 1}
	if costly(node{}) {
		return g.display(g.around(node{}, reach))
	}
	if thorough {
		reach = [2]int{3, 2}
	}
	nodes := g.display(slices.DeleteFunc(g.around(node{}, reach), costly))
	// A fine pattern looks like noise at every longer length, so no climb would lead to it.
	for k := -reach[0] - 2; g.axes[0].allows(k); k -= 2 {
		nodes = append(nodes, node{k, 0})
	}
	return nodes
}

// around returns the nodes near a centre, the nearest first.
func (g *kernelGrid) around(centre node, reach [2]int) []node {
	var nodes []node
	for ring := 0; ring <= max(reach[0], reach[1]); ring++ {
		for up := -reach[1]; up <= reach[1]; up++ {
			for across := -reach[0]; across <= reach[0]; across++ {
				at := node{centre[0] + across, centre[1] + up}
				if max(across, -across, up, -up) != ring || !g.axes[0].allows(at[0]) || !g.axes[1].allows(at[1]) {
					continue
				}
				nodes = append(nodes, at)
			}
		}
	}
	return nodes
}

// display widens the grid on show to hold the nodes, and returns those not yet tried.
func (g *kernelGrid) display(nodes []node) []node {
	return slices.DeleteFunc(nodes, func(at node) bool {
		g.show(at)
		_, tried := g.tried[at]
		return tried
	})
}

func (g *kernelGrid) show(at node) {
	for i := range g.axes {
		g.axes[i].from, g.axes[i].to = min(g.axes[i].from, at[i]), max(g.axes[i].to, at[i])
	}
}

// evaluate approximates the evidence by Laplace for points, where that is close, and by EP for a classifier, where it is not.
func (g *kernelGrid) evaluate(ctx context.Context, at node) float64 {
	if ctx.Err() != nil {
		return math.NaN()
	}
	joint, err := g.data.Joint(g.values(at))
	if err != nil {
		return math.NaN()
	}
	if quick, ok := joint.(interface{ LaplaceEvidence() float64 }); ok {
		return quick.LaplaceEvidence()
	}
	approximation, err := inference.Laplace(ctx, joint)
	if err != nil {
		return math.NaN()
	}
	if latent, ok := joint.(inference.Latent); ok && g.data.Pattern == nil {
		approximation = inference.EP(ctx, latent, approximation.Q, searchEPTolerance)
	}
	return approximation.LogEvidence
}

func (g *kernelGrid) record(at node, evidence float64, watcher event.Watcher) {
	g.lock.Lock()
	defer g.lock.Unlock()
	g.tried[at] = evidence
	best, known := g.tried[g.best]
	// A tie goes to a fixed node, so that the order of arrival changes nothing.
	earlier := at[0] < g.best[0] || (at[0] == g.best[0] && at[1] < g.best[1])
	if !math.IsNaN(evidence) && (!known || math.IsNaN(best) || evidence > best || (evidence == best && earlier)) {
		g.best = at
		g.show(at)
	}
	watcher.Send("search", g.snapshot(false))
}

func (g *kernelGrid) snapshot(done bool) Search {
	best := g.values(g.best)
	search := Search{Lengths: g.axes[0].values(), SDs: g.axes[1].values(), BestLength: best.Length, BestSD: best.SignalSD, Done: done}
	for up := g.axes[1].from; up <= g.axes[1].to; up++ {
		var row []Number
		for across := g.axes[0].from; across <= g.axes[0].to; across++ {
			evidence, tried := g.tried[node{across, up}]
			if !tried {
				evidence = math.NaN()
			}
			row = append(row, Number(math.Round(evidence*100)/100))
		}
		search.Evidence = append(search.Evidence, row)
	}
	return search
}

func (g *kernelGrid) conclude(hurried bool) Density {
	result := Density{Kernel: g.values(g.best), Tuned: true, SearchCut: hurried}
	var chosen []string
	for i, axis := range g.axes {
		if axis.fixed {
			continue
		}
		chosen = append(chosen, fmt.Sprintf("%s %s", axis.name, words.Short(axis.value(g.best[i]))))
		for _, direction := range []int{-1, 1} {
			if warning := g.edge(i, direction); warning != "" {
				result.Warn(advice.Warning{Text: warning, Topic: advice.Model})
			}
		}
	}
	note := fmt.Sprintf("A search of %s chose %s. The evidence is conditional on that choice: it was made on the same data, which flatters this model a little in a comparison.", words.Count(len(g.tried), "kernel"), words.List(chosen))
	if hurried {
		note = fmt.Sprintf("The run uses %s, and its evidence is conditional on that choice.", words.List(chosen))
		result.Warn(advice.Warning{Topic: advice.Method, Text: "The time limit stopped the kernel search, so better values may exist. Allow more time (--max-time), or give the values."})
	}
	result.Note(note)
	return result
}

// edge says so if a limit kept the search from looking past the best node in one direction.
func (g *kernelGrid) edge(i, direction int) string {
	axis, next := g.axes[i], g.best
	next[i] += direction
	side := map[int]string{-1: "smallest", 1: "largest"}[direction]
	if !axis.allows(next[i]) {
		meaning := [2]map[int]string{
			{-1: "The data vary on a finer scale than this model can resolve.", 1: "The data show little more than a constant or a trend."},
			{-1: "The data show no sign of a pattern.", 1: "The pattern is very sharp."},
		}[i][direction]
		return fmt.Sprintf("The best %s is the %s that the search may try, so a limit stopped it there. %s", axis.name, side, meaning)
	}
	if _, err := g.data.Size(g.values(next)); err != nil {
		return fmt.Sprintf("The best %s is the %s that fits, so a limit stopped the search there. %s", axis.name, side, fault.From(err).Message)
	}
	return ""
}
