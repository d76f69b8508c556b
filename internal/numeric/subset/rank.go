package subset

import "cmp"

// AtRank returns the value that sorting would put at a position, in time proportional to their number.
// It moves that value there, with none greater before it and none less after.
func AtRank(values []float64, rank int) float64 {
	for first, last := 0, len(values)-1; first < last; {
		pivot, up, down := values[(first+last)/2], first, last
		for up <= down {
			switch {
			case cmp.Less(values[up], pivot):
				up++
			case cmp.Less(pivot, values[down]):
				down--
			default:
				values[up], values[down] = values[down], values[up]
				up, down = up+1, down-1
			}
		}
		if rank > down {
			first = up
		}
		if rank < up {
			last = down
		}
	}
	return values[rank]
}
