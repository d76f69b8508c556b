// Package models turns a table and a choice of model into a log joint density,
// with its gradient, for package inference. Every density keeps all its
// constants, so that evidences compare across models.
package models

import (
	"strings"

	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// catalog lists the models. A new one takes a file like logit.go and a line here.
var catalog = []definition{
	probit,
	logit,
	poisson,
	linear,
	gaussianProcess,
	cox,
}

// Outcome is the kind of data that a model explains.
type Outcome string

// The evidence of the first two is a probability, and of the last two a density.
const (
	Binary     Outcome = "binary"
	Count      Outcome = "count"
	Continuous Outcome = "continuous"
	Points     Outcome = "points"
)

// Info describes a model.
type Info struct {
	Name    string  `json:"name"`
	Title   string  `json:"title"`
	About   string  `json:"about"`
	Outcome Outcome `json:"outcome"`
	// Kernel says that the model has a kernel in place of coefficients.
	Kernel bool `json:"kernel"`
}

type definition struct {
	Info
	build func(*Data, KernelValues) (Joint, error)
	// size may be nil for a regression on the design matrix.
	size func(*Data, KernelValues) (Size, error)
}

// List returns the models, in the order that a form shows them.
func List() []Info {
	list := make([]Info, len(catalog))
	for i, model := range catalog {
		list[i] = model.Info
	}
	return list
}

func findModel(name string) (definition, error) {
	var names []string
	for _, model := range catalog {
		if strings.EqualFold(model.Name, name) {
			return model, nil
		}
		names = append(names, model.Name)
	}
	return definition{}, fault.Setting("model", "There is no model %s. The models are %s.", words.Quoted(name), words.List(names))
}

// Joint is a model's log joint density, log p(x, z).
type Joint interface {
	inference.Density
	// Summary describes a posterior by the mean and sd of each coefficient; for
	// gp, of f at each row; for cox, of the log intensity in each cell.
	Summary(q *inference.Gaussian) (mean, sd []float64)
}

// Exact is a Joint whose evidence has a closed form.
type Exact interface {
	LogEvidence() float64
}

// Size is what a Joint will cost, known before it is built.
type Size struct {
	// Dims is the length of z, or an upper bound on it.
	Dims int
	// Work is about the number of arithmetic operations in one evaluation.
	Work float64
	// Bytes is about the memory of the density and a fit to it.
	Bytes int64
}

// sizeOf counts a stored design, a few numbers a site, and the square matrices of a fit.
func sizeOf(sites, dims, stored int, work float64) Size {
	const siteWork, squares = 100, 12
	return Size{
		Dims:  dims,
		Work:  work + float64(sites*siteWork+dims*dims),
		Bytes: 8 * (int64(stored) + 12*int64(sites) + squares*int64(dims)*int64(dims)),
	}
}
