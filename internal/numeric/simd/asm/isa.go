package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set.
type isa struct {
	name        string
	lanes       int // float64s in a vector
	tileVectors int // vectors in a row of the matrix product's tile
	interleave  int // vectors that a vector function works on at once
	register    func() reg.VecVirtual
}

// The sizes fill the 16 or 32 registers. avo would give AVX2 code more than
// its 16 without a word, so a test in package simd reads the output.
var (
	avx2   = isa{name: "AVX2", lanes: 4, tileVectors: 2, interleave: 2, register: build.YMM}
	avx512 = isa{name: "AVX512", lanes: 8, tileVectors: 4, interleave: 4, register: build.ZMM}
)

func (s isa) is512() bool { return s.lanes == 8 }
func (s isa) bytes() int  { return 8 * s.lanes }

func (s isa) zero() reg.Register {
	v := s.register()
	build.VXORPD(v, v, v)
	return v
}

func (s isa) broadcast(from operand.Mem) reg.Register {
	v := s.register()
	build.VBROADCASTSD(from, v)
	return v
}

// firstLanes returns a mask of the first count lanes, or of all if count is larger.
func (s isa) firstLanes(count reg.Register) reg.Register {
	counts, indices := s.register(), s.load(data(0, 1, 2, 3, 4, 5, 6, 7), nil)
	if s.is512() {
		mask := build.K()
		build.VPBROADCASTQ(count, counts)
		build.VPCMPGTQ(indices, counts, mask)
		return mask
	}
	build.VMOVQ(count, counts.AsX())
	build.VPBROADCASTQ(counts.AsX(), counts)
	build.VPCMPGTQ(indices, counts, counts)
	return counts
}

// load reads the lanes in mask, or all if it is nil, and zeroes the rest.
func (s isa) load(from operand.Mem, mask reg.Register) reg.Register {
	v := s.register()
	switch {
	case mask == nil:
		build.VMOVUPD(from, v)
	case s.is512():
		build.VMOVUPD_Z(from, mask, v)
	default:
		build.VMASKMOVPD(from, mask, v)
	}
	return v
}

// store writes the lanes in mask, or all if it is nil.
func (s isa) store(v reg.Register, to operand.Mem, mask reg.Register) {
	switch {
	case mask == nil:
		build.VMOVUPD(v, to)
	case s.is512():
		build.VMOVUPD(v, mask, to)
	default:
		build.VMASKMOVPD(v, mask, to)
	}
}

// sweep covers count float64s: group vectors at a time while they last, then
// single masked vectors. After each step it advances the pointers.
func (s isa) sweep(count reg.Register, group int, pointers []reg.Register, step func(vectors int, mask reg.Register)) {
	advance := func(vectors int) {
		for _, pointer := range pointers {
			build.ADDQ(operand.U32(vectors*s.bytes()), pointer)
		}
	}
	countDown(count, group*s.lanes, group*s.lanes, func() {
		step(group, nil)
		advance(group)
	})
	countDown(count, 1, s.lanes, func() {
		step(1, s.firstLanes(count))
		advance(1)
	})
}

var symbols = map[string]operand.Mem{}

// data returns read-only memory that holds the words.
func data(words ...uint64) operand.Mem {
	key := fmt.Sprint(words)
	if _, ok := symbols[key]; !ok {
		symbols[key] = build.GLOBL(fmt.Sprintf("constant%d", len(symbols)), build.RODATA|build.NOPTR)
		for i, word := range words {
			build.DATA(8*i, operand.U64(word))
		}
	}
	return symbols[key]
}

func number(x float64) operand.Mem { return data(math.Float64bits(x)) }

// loadRow reads adjacent vectors. The mask, if any, applies to the last.
func (s isa) loadRow(from reg.Register, vectors int, mask reg.Register) vec {
	row := make(vec, vectors)
	for i := range row {
		row[i] = s.load(at(from, i*s.bytes()), maskIf(i == vectors-1, mask))
	}
	return row
}

// storeRow is the inverse of loadRow.
func (s isa) storeRow(row vec, to, mask reg.Register) {
	for i, v := range row {
		s.store(v, at(to, i*s.bytes()), maskIf(i == len(row)-1, mask))
	}
}

func maskIf(wanted bool, mask reg.Register) reg.Register {
	if wanted {
		return mask
	}
	return nil
}
