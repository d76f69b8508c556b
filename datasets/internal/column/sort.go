package column

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// sortKey holds eight bytes of a spelling, so that sorting seldom has to follow a pointer to its text.
type sortKey struct {
	bytes    uint64
	spelling int32
}

// numberLevels returns the different texts in byte order, and sets each spelling's value to its place among them.
func numberLevels(spellings []spelling) []string {
	keys, size := make([]sortKey, 0, len(spellings)), 0
	for i, s := range spellings {
		if spellings[i].value = math.NaN(); !s.missing {
			keys, size = append(keys, sortKey{spelling: int32(i)}), size+len(s.text)
		}
	}
	sortKeys(keys, make([]sortKey, len(keys)), spellings, 0)
	// The levels are copied, or they would keep the whole file in memory.
	var copies strings.Builder
	copies.Grow(size)
	levels := slices.Grow([]string(nil), len(keys))
	for _, key := range keys {
		s := &spellings[key.spelling]
		if len(levels) == 0 || levels[len(levels)-1] != s.text {
			copies.WriteString(s.text)
			levels = append(levels, copies.String()[copies.Len()-len(s.text):])
		}
		s.value = float64(len(levels) - 1)
	}
	return levels
}

// sortKeys is a radix sort of texts that agree in their first bytes, which takes time in proportion to their length.
func sortKeys(keys, spare []sortKey, spellings []spelling, agreed int) {
	const fewKeys = 64
	if len(keys) < fewKeys {
		slices.SortFunc(keys, func(a, b sortKey) int { return strings.Compare(spellings[a.spelling].text, spellings[b.spelling].text) })
		return
	}
	var differing uint64
	for i := range keys {
		var next [8]byte
		copy(next[:], spellings[keys[i].spelling].text[agreed:])
		keys[i].bytes = binary.BigEndian.Uint64(next[:])
		differing |= keys[i].bytes ^ keys[0].bytes
	}
	for shift := 0; shift < 64; shift += 8 {
		if byte(differing>>shift) == 0 {
			continue
		}
		var starts [256 + 1]int
		for _, key := range keys {
			starts[int(byte(key.bytes>>shift))+1]++
		}
		for b := range 256 {
			starts[b+1] += starts[b]
		}
		for _, key := range keys {
			b := byte(key.bytes >> shift)
			spare[starts[b]], starts[b] = key, starts[b]+1
		}
		copy(keys, spare)
	}
	for len(keys) > 0 {
		n := 1
		for n < len(keys) && keys[n].bytes == keys[0].bytes {
			n++
		}
		// A clean text has no zero byte, so one marks its end.
		if n > 1 && byte(keys[0].bytes) != 0 {
			sortKeys(keys[:n], spare, spellings, agreed+8)
		}
		keys = keys[n:]
	}
}
