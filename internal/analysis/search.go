package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"sandwich/inference"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// wholeGridDims is the most dimensions at which a point of the first grid is tried as a matter
// of course. Larger ones cost the cube, and wait until the climb reaches them.
const wholeGridDims = 1100

// latticeAxis is the values that one of a kernel's numbers may take: Centre × Ratioᵏ.
type latticeAxis struct {
	name string
	models.Span
	// fixed says that the user gave the value.
	fixed bool
	// from and to bound the k on show.
	from, to int
}

func (a *latticeAxis) value(k int) float64 { return a.Centre * math.Pow(a.Ratio, float64(k)) }

func (a *latticeAxis) allows(k int) bool {
	return k == 0 || (!a.fixed && a.value(k) >= a.Min*0.999 && a.value(k) <= a.Max*1.001)
}

func (a *latticeAxis) values() []float64 {
	var values []float64
	for k := a.from; k <= a.to; k++ {
		values = append(values, a.value(k))
	}
	return values
}

// node is a point of the lattice: the k of the length, and that of the signal sd.
type node [2]int

// lattice searches for the kernel's values that have the best approximate evidence.
type lattice struct {
	data *models.Data
	axes [2]latticeAxis

	lock sync.Mutex
	// tried is NaN at a node that is past the limit on dimensions, or that failed.
	tried map[node]float64
	best  node
}

func (p *plan) newLattice(data *models.Data) *lattice {
	l := &lattice{data: data, tried: map[node]float64{}}
	l.axes = [2]latticeAxis{{name: "length scale", fixed: true}, {name: "signal sd", fixed: true}}
	if !data.Info.Kernel {
		return l
	}
	l.axes[0].Span, l.axes[1].Span = data.KernelSpans()
	for i, given := range []*float64{p.settings.LengthScale, p.settings.SignalSD} {
		if l.axes[i].fixed = given != nil; given != nil {
			l.axes[i].Centre = *given
		}
	}
	// With no signal the length means nothing.
	l.axes[0].fixed = l.axes[0].fixed || l.axes[1].Centre == 0
	return l
}

func (l *lattice) searches() bool { return !l.axes[0].fixed || !l.axes[1].fixed }

func (l *lattice) origin() models.KernelValues { return l.values(node{}) }

func (l *lattice) values(at node) models.KernelValues {
	return models.KernelValues{Length: l.axes[0].value(at[0]), SignalSD: l.axes[1].value(at[1])}
}

// found is the end of a search.
type found struct {
	values   models.KernelValues
	note     string
	warnings []string
	// hurried says that the time limit stopped the search.
	hurried bool
}

// search climbs until the best node's neighbours are all worse, which widens the
// grid whenever the best is on its edge. To be thorough it first tries a whole grid.
func (l *lattice) search(ctx context.Context, watcher Watcher, allowed time.Duration, thorough bool) (found, error) {
	timed, cancel := context.WithTimeout(ctx, allowed)
	defer cancel()
	watcher.say("Searching for the kernel's values")
	for nodes := l.opening(thorough); len(nodes) > 0 && timed.Err() == nil; nodes = l.display(l.around(l.best, [2]int{1, 1})) {
		parallel.For(len(nodes), func(i int) {
			if evidence := l.evaluate(timed, nodes[i]); timed.Err() == nil {
				l.record(nodes[i], evidence, watcher)
			}
		})
	}
	if err := ctx.Err(); err != nil {
		return found{}, err
	}
	watcher.send("search", l.event(true))
	return l.conclude(timed.Err() != nil), nil
}

// opening returns the first nodes to try.
func (l *lattice) opening(thorough bool) []node {
	costly := func(at node) bool {
		size, err := l.data.Size(l.values(at))
		return err != nil || size.Dims > wholeGridDims
	}
	reach := [2]int{1, 1}
	if costly(node{}) {
		return l.display(l.around(node{}, reach))
	}
	if thorough {
		reach = [2]int{3, 2}
	}
	nodes := l.display(slices.DeleteFunc(l.around(node{}, reach), costly))
	// A fine pattern looks like noise at every longer length, so no climb would lead to it.
	for k := -reach[0] - 2; l.axes[0].allows(k); k -= 2 {
		nodes = append(nodes, node{k, 0})
	}
	return nodes
}

// around returns the nodes near a centre, the nearest first.
func (l *lattice) around(centre node, reach [2]int) []node {
	var nodes []node
	for ring := 0; ring <= max(reach[0], reach[1]); ring++ {
		for up := -reach[1]; up <= reach[1]; up++ {
			for across := -reach[0]; across <= reach[0]; across++ {
				at := node{centre[0] + across, centre[1] + up}
				if max(across, -across, up, -up) != ring || !l.axes[0].allows(at[0]) || !l.axes[1].allows(at[1]) {
					continue
				}
				nodes = append(nodes, at)
			}
		}
	}
	return nodes
}

// display widens the grid on show to hold the nodes, and returns those not yet tried.
func (l *lattice) display(nodes []node) []node {
	return slices.DeleteFunc(nodes, func(at node) bool {
		l.show(at)
		_, tried := l.tried[at]
		return tried
	})
}

func (l *lattice) show(at node) {
	for i := range l.axes {
		l.axes[i].from, l.axes[i].to = min(l.axes[i].from, at[i]), max(l.axes[i].to, at[i])
	}
}

// evaluate approximates the evidence by Laplace for points, where that is close, and by EP for a classifier, where it is not.
func (l *lattice) evaluate(ctx context.Context, at node) float64 {
	if ctx.Err() != nil {
		return math.NaN()
	}
	joint, err := l.data.Joint(l.values(at))
	if err != nil {
		return math.NaN()
	}
	approximation, err := inference.Laplace(ctx, joint)
	if err != nil {
		return math.NaN()
	}
	if latent, ok := joint.(inference.Latent); ok && l.data.Pattern == nil {
		approximation = inference.EP(ctx, latent, approximation.Q, 0.05)
	}
	return approximation.LogEvidence
}

func (l *lattice) record(at node, evidence float64, watcher Watcher) {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.tried[at] = evidence
	best, known := l.tried[l.best]
	// A tie goes to a fixed node, so that the order of arrival changes nothing.
	earlier := at[0] < l.best[0] || (at[0] == l.best[0] && at[1] < l.best[1])
	if !math.IsNaN(evidence) && (!known || math.IsNaN(best) || evidence > best || (evidence == best && earlier)) {
		l.best = at
		l.show(at)
	}
	watcher.send("search", l.event(false))
}

func (l *lattice) event(done bool) Search {
	best := l.values(l.best)
	search := Search{Lengths: l.axes[0].values(), SDs: l.axes[1].values(), BestLength: best.Length, BestSD: best.SignalSD, Done: done}
	for up := l.axes[1].from; up <= l.axes[1].to; up++ {
		var row []Number
		for across := l.axes[0].from; across <= l.axes[0].to; across++ {
			evidence, tried := l.tried[node{across, up}]
			if !tried {
				evidence = math.NaN()
			}
			row = append(row, Number(math.Round(evidence*100)/100))
		}
		search.Evidence = append(search.Evidence, row)
	}
	return search
}

func (l *lattice) conclude(hurried bool) found {
	result := found{values: l.values(l.best), hurried: hurried}
	var chosen []string
	for i, axis := range l.axes {
		if axis.fixed {
			continue
		}
		chosen = append(chosen, fmt.Sprintf("%s %s", axis.name, words.Short(axis.value(l.best[i]))))
		for _, direction := range []int{-1, 1} {
			if warning := l.edge(i, direction); warning != "" {
				result.warnings = append(result.warnings, warning)
			}
		}
	}
	result.note = fmt.Sprintf("A search of %s chose %s. The evidence is conditional on that choice: it was made on the same data, which flatters this model a little in a comparison.", words.Count(len(l.tried), "kernel"), words.List(chosen))
	if hurried {
		result.note = fmt.Sprintf("The run uses %s, and its evidence is conditional on that choice.", words.List(chosen))
		result.warnings = append(result.warnings, "The time limit stopped the kernel search, so better values may exist. Allow more time (--max-time), or give the values.")
	}
	return result
}

// edge says so if a limit kept the search from looking past the best node in one direction.
func (l *lattice) edge(i, direction int) string {
	axis, next := l.axes[i], l.best
	next[i] += direction
	side := map[int]string{-1: "smallest", 1: "largest"}[direction]
	if !axis.allows(next[i]) {
		meaning := [2]map[int]string{
			{-1: "The data vary on a finer scale than this model can resolve.", 1: "The data show little more than a constant or a trend."},
			{-1: "The data show no sign of a pattern.", 1: "The pattern is very sharp."},
		}[i][direction]
		return fmt.Sprintf("The best %s is the %s that the search may try, so a limit stopped it there. %s", axis.name, side, meaning)
	}
	if _, err := l.data.Size(l.values(next)); err != nil {
		return fmt.Sprintf("The best %s is the %s that fits, so a limit stopped the search there. %s", axis.name, side, fault.From(err).Message)
	}
	return ""
}
