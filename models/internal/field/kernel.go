// Package field holds the models with a Gaussian process in place of coefficients: their kernels, grids and points.
package field

import (
	"maps"
	"math"
	"slices"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

type matrix = linalg.Matrix

// Process is a model that becomes a density once its kernel is chosen.
type Process interface {
	// Spans returns where to look for the length and the signal sd, on the data's own scale.
	Spans() (length, signalSD Span)
	// Size says why a kernel is past a limit, and what would do instead. Joint may be called only if it is not.
	Size(KernelValues) (latent.Size, error)
	Joint(KernelValues) latent.Joint
	// Integrated integrates out the values that are nil. One must be, and a map must have Terms.
	Integrated(length, signalSD *float64) latent.Joint
	// condition returns nil where the density is not finite. A rough one serves only to weigh draws.
	condition(values KernelValues, logPrior float64, near inference.Conditional, rough bool) conditional
}

const squaredExponential = "se"

// correlations are the kernels, as functions of distance over length.
var correlations = map[string]func(r float64) float64{
	squaredExponential: func(r float64) float64 { return math.Exp(-r * r / 2) },
	"exponential":      func(r float64) float64 { return math.Exp(-r) },
	"matern32": func(r float64) float64 {
		r *= math.Sqrt(3)
		return (1 + r) * math.Exp(-r)
	},
	"matern52": func(r float64) float64 {
		r *= math.Sqrt(5)
		return (1 + r + r*r/3) * math.Exp(-r)
	},
}

// Kernels returns the kernels' names, the default first.
func Kernels() []string {
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(correlations)), func(name string) bool { return name == squaredExponential })
	return append([]string{squaredExponential}, others...)
}

// CheckKernel refuses an unknown name.
func CheckKernel(name string) error {
	if correlations[name] == nil {
		return fault.Setting("kernel", "There is no kernel %s. The kernels are %s.", words.Quoted(name), words.List(Kernels()))
	}
	return nil
}

// KernelValues are a kernel's two numbers. A signal sd of 0 leaves no variation at all.
type KernelValues struct {
	Length, SignalSD float64
}

// CheckValues refuses those that cannot be computed with.
func CheckValues(k KernelValues) error {
	switch {
	case !(k.Length >= 1e-100 && k.Length <= 1e100):
		return fault.Setting("length_scale", "The length scale must be a number above 0, not %v.", k.Length)
	case !(k.SignalSD >= 0 && k.SignalSD <= 1e4):
		return fault.Setting("signal_sd", "The signal sd must be a number from 0 to 10,000, not %v.", k.SignalSD)
	}
	return nil
}

// Span is where to look for one of a kernel's values: first around Centre, in steps of Ratio, and never past the limits.
type Span struct {
	Centre, Ratio, Min, Max float64
}

// droppedVariance is the share of a point's prior variance that may be left out of a dense factor.
const droppedVariance = 1e-10

// factorKernel returns A, with AAᵀ the kernel matrix of the points taken in the returned order.
// Pivoting stops at the matrix's rank, so repeated points cost nothing and break nothing.
func factorKernel(name string, values KernelValues, count int, distance func(i, j int) float64) (a matrix, order []int) {
	correlation, k := correlations[name], linalg.New(count, count)
	parallel.For(count, func(i int) {
		for j := range i + 1 {
			value := correlation(min(distance(i, j)/values.Length, 1e3))
			if value < 1e-100 {
				value = 0 // Products of such numbers are subnormal, and very slow.
			}
			k.Data[i*count+j], k.Data[j*count+i] = value, value
		}
	})
	a, order = linalg.PivotedCholesky(k, droppedVariance)
	a = linalg.Clone(a)
	for i := range a.Data {
		a.Data[i] *= values.SignalSD
	}
	return a, order
}

// standardSites gives z a standard normal prior.
func standardSites(a latent.Loadings, likelihood *family.Likelihood, dims int) latent.Sites {
	return latent.Sites{Density: latent.New(a, likelihood, make([]float64, dims), slices.Repeat([]float64{1}, dims))}
}

// unpermute undoes an order: entry i of values belongs at order[i].
func unpermute(values []float64, order []int) []float64 {
	if order == nil {
		return values
	}
	restored := make([]float64, len(values))
	for i, position := range order {
		restored[position] = values[i]
	}
	return restored
}
