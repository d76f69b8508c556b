package latent

import (
	"math/rand/v2"

	"sandwich/inference"
)

// Draw is one value of everything that is unknown in a regression, on the coded columns.
type Draw struct {
	// Coefficients has an entry for each column of the design's block, and each of a row's predictors.
	Coefficients []float64
	// Params are the values of the family's parameters.
	Params  []float64
	Groups  []GroupDraw
	Smooths []SmoothDraw
}

// GroupDraw is a group term's part of a Draw.
type GroupDraw struct {
	// Effects has a row for each level. Covariance is that of a new level's row.
	Effects, Covariance matrix
}

// SmoothDraw is a smooth's part of a Draw.
type SmoothDraw struct {
	Coefficients []float64
	SD           float64
}

// Regression is a Joint whose draws can be read.
type Regression interface {
	Joint
	// Unpack reads a column of a sandwich's Sample. What the Joint integrates out, it draws afresh.
	Unpack(z []float64, random *rand.Rand) Draw
	// Sample draws such columns from a q.
	Sample(q *inference.Gaussian, count int, random *rand.Rand) matrix
}
