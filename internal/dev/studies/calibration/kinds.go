package main

import (
	"math/rand/v2"
	"time"
)

// kind is a sort of problem, with its own row in the study's table.
type kind struct {
	name string
	// Each of so many random problems is run so many times, with other seeds and settings, since its truth may cost more than a run.
	problems, repeats int
	draw              func(*rand.Rand) problem
}

// section is kinds that are tried in the same way.
type section struct {
	title string
	kinds []kind
	// varied runs take settings from all the regimes. Others differ from the defaults only in the χ order.
	varied bool
	// limit replaces the time limit that no run should reach, for kinds that would use all of it.
	limit time.Duration
	// unreachable says that misses are expected, and left out of the targets.
	unreachable bool
}

func sections() []section {
	return []section{
		{title: "Built-in models, small", varied: true, kinds: []kind{
			{"probit and logit", 26, 10, func(random *rand.Rand) problem { return drawClassifier(random, false) }},
			{"probit and logit, separated", 26, 10, func(random *rand.Rand) problem { return drawClassifier(random, true) }},
			{"poisson", 26, 10, drawPoisson},
			{"linear", 260, 1, drawLinear},
			{"gp", 26, 10, drawGP},
			{"cox", 26, 10, drawCox},
			{"gaussian", 260, 1, drawGaussian},
			familyKind("student"), familyKind("lognormal"), familyKind("gamma"), familyKind("weibull"), familyKind("beta"),
			familyKind("negbin"), familyKind("zip"), familyKind("zinb"),
			{"ordinal", 26, 10, drawOrdinal},
			{"multinomial", 26, 10, drawMultinomial},
		}},
		{title: "Built-in models with two levels", kinds: []kind{
			{"gaussian, one group term", 100, 2, drawGaussianGroups},
			{"gaussian, crossed groups", 25, 8, drawCrossedGroups},
			{"logit, probit and poisson, one group term", 20, 10, drawCountGroups},
		}},
		{title: "Built-in models in many dimensions", kinds: []kind{
			{"logit and probit, with rare categories that separate", 20, 6, drawRareCategories},
			{"logit, probit and poisson, rotated blocks", 20, 2, drawRotatedBlocks},
		}},
		{title: "Densities of your own", kinds: []kind{
			{"skewed", 200, 1, own(skewed)},
			{"skewed, rotated, in many dimensions", 16, 1, own(manySkewed(100, 800))},
			{"the same, in thousands", 1, 1, own(manySkewed(3000, 3000))},
			{"Student tails, 3 to 10 degrees of freedom", 200, 1, own(student)},
			{"products of Cauchys and other heavy tails", 50, 1, own(heavyProduct)},
			{"curved ridges and rings", 200, 1, own(ridge)},
			{"two modes, 1 to 5 sd apart", 200, 1, own(modes{most: 2, fewestDims: 1, mostDims: 20, nearest: 1, farthest: 5, ratio: 1.25}.draw)},
			{"two to five modes of one width, 8 to 40 sd apart", 200, 1, own(farModes(1, 20, 1))},
			{"the same, with widths up to 25% off the first's, in few dimensions", 200, 1, own(farModes(1, 6, 1.25))},
			{"a spike on a slab", 60, 1, own(spikeAndSlab)},
			{"funnels, and centred schools", 50, 1, own(funnel)},
			{"non-centred schools", 200, 1, own(nonCentred)},
		}},
		{title: "Densities that no mixture covers", limit: 10 * time.Second, kinds: []kind{
			{"many ridges, tails or modes at once", 12, 1, own(compound)},
		}},
		{title: "Modes that the search may not reach", unreachable: true, kinds: []kind{
			{"far modes with widths up to 25% off the first's, in more dimensions", 100, 1, own(farModes(7, 20, 1.25))},
			{"a narrow mode, far from a wide one", 20, 1, own(needle)},
		}},
	}
}
