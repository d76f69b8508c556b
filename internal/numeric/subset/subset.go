// Package subset picks some entries of a slice.
package subset

// Pick returns the values at the positions. Of nil it returns nil.
func Pick[T any](values []T, positions []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(positions))
	for i, position := range positions {
		picked[i] = values[position]
	}
	return picked
}

// Evenly returns at most this many evenly spaced positions below count.
func Evenly(count, most int) []int {
	positions := make([]int, min(count, most))
	for i := range positions {
		positions[i] = int(int64(i) * int64(count) / int64(len(positions)))
	}
	return positions
}
