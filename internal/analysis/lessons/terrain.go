package lessons

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// The grid reaches well past the picture, so that it holds nearly all the mass and every contour closes.
const (
	terrainNodes = 201
	terrainStep  = 0.07
	terrainCell  = terrainStep * terrainStep
)

// terrain is a target's log density on a square grid around the origin, x fastest.
type terrain struct {
	height []float64
	// sorted has the same values, from the lowest.
	sorted []float64
	total  float64
}

// Contour bounds the smallest region that holds a share of the target's mass.
type Contour struct {
	Share float64        `json:"share"`
	Loops [][][2]float64 `json:"loops"`
}

func nodeAt(node int) (x, y float64) {
	const middle = terrainNodes / 2
	return float64(node%terrainNodes-middle) * terrainStep, float64(node/terrainNodes-middle) * terrainStep
}

func survey(shape target) terrain {
	t := terrain{height: make([]float64, terrainNodes*terrainNodes)}
	grad, z := make([]float64, 2), make([]float64, 2)
	for node := range t.height {
		z[0], z[1] = nodeAt(node)
		t.height[node] = shape(grad, z)
		t.total += terrainCell * math.Exp(t.height[node])
	}
	t.sorted = slices.Sorted(slices.Values(t.height))
	return t
}

// level returns the height above which this share of the mass lies.
func (t terrain) level(share float64) float64 {
	missing := share * t.total
	for _, height := range slices.Backward(t.sorted) {
		if missing -= terrainCell * math.Exp(height); missing <= 0 {
			return height
		}
	}
	return t.sorted[0]
}

func (t terrain) overlap(q Ellipse) Overlap {
	o, level := Overlap{Spills: 1}, t.level(held)
	for node, height := range t.height {
		logQ, within := q.logDensity(nodeAt(node))
		if within <= held {
			o.Covers += terrainCell * math.Exp(height) / t.total
		}
		if height >= level {
			o.Spills -= terrainCell * math.Exp(logQ)
		}
	}
	return o
}

// edge joins a node inside a contour to its neighbour outside.
type edge struct{ inside, outside int }

func compareEdges(a, b edge) int { return cmp.Or(a.inside-b.inside, a.outside-b.outside) }

// contour is marching squares. Going round a cell, the contour runs from each
// edge where the corners leave the region to the next where they enter it.
func (t terrain) contour(share float64) Contour {
	level, next := t.level(share), map[edge]edge{}
	for node := range len(t.height) - terrainNodes - 1 {
		corners := [4]int{node, node + 1, node + 1 + terrainNodes, node + terrainNodes}
		inside := func(i int) bool { return t.height[corners[i%4]] >= level }
		for i := range 4 {
			if !inside(i) || inside(i+1) {
				continue
			}
			j := i + 1
			for !inside(j + 1) {
				j++
			}
			next[edge{corners[i], corners[(i+1)%4]}] = edge{corners[(j+1)%4], corners[j%4]}
		}
	}
	contour := Contour{Share: share}
	for _, at := range slices.SortedFunc(maps.Keys(next), compareEdges) {
		var loop [][2]float64
		for following, open := next[at]; open; following, open = next[at] {
			loop = append(loop, t.crossing(at, level))
			delete(next, at)
			at = following
		}
		if loop != nil {
			contour.Loops = append(contour.Loops, loop)
		}
	}
	return contour
}

func (t terrain) crossing(e edge, level float64) [2]float64 {
	along := (t.height[e.inside] - level) / (t.height[e.inside] - t.height[e.outside])
	x0, y0 := nodeAt(e.inside)
	x1, y1 := nodeAt(e.outside)
	return [2]float64{rounded(x0 + along*(x1-x0)), rounded(y0 + along*(y1-y0))}
}
