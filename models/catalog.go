// Package models turns a table and a choice of model into a log joint density,
// with its gradient, for package inference. Every density keeps all its
// constants, so that evidences compare across models.
package models

import (
	"slices"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/prior"
)

// Outcome is the kind of data that a model explains.
type Outcome = family.Outcome

// The evidence of a continuous response or of points is a density, and that of the others a probability.
const (
	Binary             = family.Binary
	Count              = family.Count
	Continuous         = family.Continuous
	Classes            = family.Classes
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
	// Trials, Censoring and Groups say what a formula may bring, and Ordered that the response's classes have an order.
	Trials    bool `json:"trials,omitempty"`
	Censoring bool `json:"censoring,omitempty"`
	Groups    bool `json:"groups,omitempty"`
	Ordered   bool `json:"ordered,omitempty"`
	// Indicators says that the model takes the indicators prior.
	Indicators bool `json:"indicators,omitempty"`
}

// definition is a model that can be asked for by name.
type definition struct {
	Info
	family *family.Family
}

// These are more than a family. Every family is a regression by its own name too.
var (
	linear = definition{Info{
		Name: "linear", Title: "Linear regression", Outcome: Continuous, Indicators: true,
		About: "A measured number with Gaussian noise. Its evidence is known exactly, so it shows the bounds at work.",
	}, family.Gaussian}
	gaussianProcess = definition{Info{
		Name: "gp", Title: "Gaussian process classifier", Outcome: Binary, Kernel: true,
		About: "A yes-or-no response, with a boundary that may curve. Up to 2,000 rows.",
	}, family.Probit}
	cox = definition{Info{
		Name: "cox", Title: "Cox process", Outcome: Points, Kernel: true,
		About: "Where points fall, such as trees or shots, with an intensity that varies smoothly over a map.",
	}, family.Poisson}
)

func regressionOf(f *family.Family) definition {
	return definition{Info{
		Name: f.Name, Title: f.Title, About: f.About, Outcome: f.Outcome, Trials: f.TakesTrials, Censoring: f.TakesCensoring,
		Groups: f.Outcome != Classes || f.Ordered, Ordered: f.Ordered, Indicators: f.HasSites(),
	}, f}
}

// Priors returns the names of the priors that a regression may have.
func Priors() []string { return slices.Clone(prior.Names) }

func catalog() (all []definition) {
	for _, f := range family.All {
		all = append(all, regressionOf(f))
	}
	return append(all, linear, gaussianProcess, cox)
}

// List returns the models, in the order that a form shows them.
func List() (list []Info) {
	for _, model := range catalog() {
		list = append(list, model.Info)
	}
	return list
}

func findModel(name string) (definition, error) {
	var names []string
	for _, model := range catalog() {
		if strings.EqualFold(model.Name, name) {
			return model, nil
		}
		names = append(names, model.Name)
	}
	return definition{}, fault.Setting("model", "There is no model %s. The models are %s.", words.Quoted(name), strings.Join(names, ", "))
}
