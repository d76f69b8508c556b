// Package sparse factorises the precision matrices of models with group effects: many
// unknowns that each meet few others, and a border of a few that meet them all.
package sparse

import (
	"slices"
)

const (
	// denseSpeedup is how much faster a multiplication is in a dense factorisation than scattered.
	denseSpeedup = 20
	// maxEntries ends the analysis of a pattern that fills in. The rest of it counts as dense.
	maxEntries = 1 << 24
)

// Pattern is where the Cholesky factor of a sparse matrix has entries, with the unknowns eliminated in their
// order. Its first columns are kept sparse. Crossed factors fill in the rest, the tail, which is kept dense.
type Pattern struct {
	size, head int
	// The rows of column j are rows[start[j]:start[j+1]], ascending from j itself.
	start, rows []int32
}

// Analyse returns the pattern of a matrix that is a diagonal plus dense cliques.
// Each clique is width ascending indices, one after another in cliques.
func Analyse(size int, cliques []int32, width int) *Pattern {
	// A column inherits the rows of each clique, and of each earlier column, in which it comes first.
	// Both are threaded on one list a column: cliques count up from size, after the columns.
	first := slices.Repeat([]int32{-1}, size)
	next := make([]int32, size+len(cliques)/max(width, 1))
	for item := size; item < len(next); item++ {
		j := cliques[(item-size)*width]
		next[item], first[j] = first[j], int32(item)
	}
	p, seenAt := &Pattern{size: size, start: []int32{0}}, slices.Repeat([]int32{-1}, size)
	for j := range int32(size) {
		p.rows, seenAt[j] = append(p.rows, j), j
		for item := int(first[j]); item >= 0; item = int(next[item]) {
			var inherited []int32
			if item < size {
				inherited = p.column(item)[1:]
			} else {
				inherited = cliques[(item-size)*width:][:width]
			}
			for _, row := range inherited {
				if seenAt[row] != j {
					p.rows, seenAt[row] = append(p.rows, row), j
				}
			}
		}
		p.start = append(p.start, int32(len(p.rows)))
		column := p.column(int(j))
		if slices.Sort(column); len(column) > 1 {
			next[j], first[column[1]] = first[column[1]], j
		}
		if remaining := size - int(j); (remaining > denseSpeedup && 2*len(column) > remaining) || len(p.rows) > maxEntries {
			break
		}
	}
	p.chooseTail()
	return p
}

func (p *Pattern) column(j int) []int32 { return p.rows[p.start[j]:p.start[j+1]] }

// chooseTail puts the turn from sparse to dense where a factorisation costs least.
func (p *Pattern) chooseTail() {
	best, sparse := denseWork(p.size), 0.0
	for j := range len(p.start) - 1 {
		sparse += sparseWork(len(p.column(j)))
		if work := sparse + denseWork(p.size-j-1); work <= best {
			best, p.head = work, j+1
		}
	}
	p.start = p.start[:p.head+1]
	p.rows = slices.Clone(p.rows[:p.start[p.head]])
}

func sparseWork(entries int) float64 { return float64(entries) * float64(entries+1) / 2 }

// denseWork counts a pass over the matrix too, which is most of the work on a small one.
func denseWork(size int) float64 {
	n := float64(size)
	return n*n*n/6/denseSpeedup + n*n
}

// Entries is how many numbers a matrix of this pattern holds, without its border.
func (p *Pattern) Entries() int { return len(p.rows) + p.tail()*p.tail() }

// Work is the cost of a factorisation, in scattered multiplications.
func (p *Pattern) Work() float64 {
	work := denseWork(p.tail())
	for j := range p.head {
		work += sparseWork(len(p.column(j)))
	}
	return work
}

func (p *Pattern) tail() int { return p.size - p.head }

// Slot is the place in Matrix.Values of entry (i, j), for j ≤ i. It must be in the pattern.
func (p *Pattern) Slot(i, j int) int {
	if j >= p.head {
		return len(p.rows) + (i-p.head)*p.tail() + j - p.head
	}
	offset, found := slices.BinarySearch(p.column(j), int32(i))
	if !found {
		panic("sparse: entry outside the pattern")
	}
	return int(p.start[j]) + offset
}
