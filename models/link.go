package models

import (
	"math"

	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// link is a family for two classes, with P(y = 1) = F(η) for a symmetric distribution function F.
type link struct {
	// logCDF writes log F and, unless slope is nil, its derivative. Either may overwrite x.
	logCDF func(value, slope, x []float64)
	// scalar is the same at one point, with minus the second derivative.
	scalar func(x float64) (value, slope, curvature float64)
	// closedTilt, if set, replaces quadrature.
	closedTilt func(mean, variance float64) (logMass, tiltedMean, tiltedVariance float64)
}

func (link) sign(y float64) float64   { return 2*y - 1 }
func (link) constant(float64) float64 { return 0 }

func (l link) site(_, eta float64) (value, slope, curvature float64) { return l.scalar(eta) }

func (l link) sum(logp []float64, eta matrix, _, _ []float64, withSlopes bool) {
	if !withSlopes {
		l.logCDF(eta.Data, nil, eta.Data)
		simd.AddRows(logp, eta)
		return
	}
	memory := scratch.Borrow(len(eta.Data))
	defer memory.Return()
	values := memory.Matrix(eta.Rows, eta.Cols)
	l.logCDF(values.Data, eta.Data, eta.Data)
	simd.AddRows(logp, values)
}

func (l link) tilt(y, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64) {
	if l.closedTilt != nil {
		return l.closedTilt(mean, variance)
	}
	return tilted{l.site, y, mean, variance}.moments()
}

func (l link) expected(eta float64) float64 {
	value, _, _ := l.scalar(eta)
	return math.Exp(value)
}
