// Package simd holds the matrix product and the vector functions that the
// likelihoods spend their time in. No function allocates in the steady state
// or starts a goroutine.
//
// On amd64 the package picks AVX-512 or AVX2+FMA kernels when the program starts.
// On arm64 it uses NEON. Other processors, and builds with -tags purego, use plain Go.
// GODEBUG=cpu.avx512f=off steps down to AVX2. Paths differ in the last digits,
// and each always gives the same bits for the same arguments. The assembly is
// written by the program in asm/: run go generate ./internal/numeric/simd.
//
// # Matrix product
//
// A tile of the result, 6 rows by 32 columns (8 with AVX2 or NEON), stays in registers
// while the kernel broadcasts entries of A, at any strides, and loads rows of B.
// So A is never copied, and neither is a batch of draws, whose rows are already
// adjacent. A wide or transposed B is packed one panel at a time. Shorter tiles
// and partial loads cover the edges.
//
// # Vector functions
//
// The kernels have no branches or tables, and the generator fits their coefficients.
//
//   - eˣ is 2ⁿ·p(r), with r = x - n·log 2 and p of degree 11.
//   - log(u/v) is k·log 2 + 2·atanh((u - 2ᵏv)/(u + 2ᵏv)). Where u is v plus a
//     small term, that term is the numerator, which gives log1p's accuracy.
//   - Φ(-a) is exp(-a²/2)·P(a)/Q(a) for all a ≥ 0, with degrees 9 and 10. In the
//     lower tail the exponential is never formed, so nothing underflows.
//   - A value and its slope share one division.
//
// The relative error is below 1e-15 for Exp, Log, Softplus and LogSigmoid, and
// below 3e-15 for LogPhi (3e-13 in plain Go, in the far upper tail). Infinities
// give the limits and NaN gives NaN. Softplus, LogSigmoid and LogPhi may return 0
// for a result smaller than 1e-299, because subnormal numbers slow all that they touch.
package simd

//go:generate go run -C asm . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd

// A path is one set of kernels.
type path int

const (
	pathGo path = iota
	pathAVX2
	pathAVX512
	pathNEON
)

// active is changed only by tests.
var active = paths()[0]

// Path names the kernels in use: "avx512", "avx2", "neon" or "go".
func Path() string { return [...]string{"go", "avx2", "avx512", "neon"}[active] }
