package latent

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/models/internal/family"
)

// Curvature implements inference.Curved.
func (d *Density) Curvature(z []float64) linalg.Matrix {
	width, dim := d.Likelihood.Width, d.Dim()
	weights := linalg.Transpose(d.rowCurvatures(z))
	floats.Scale(d.weight, weights.Data)
	var curvature matrix
	if dim == len(d.priorSD) && width == 1 {
		curvature = d.A.Gram(weights.Data)
	} else {
		curvature = linalg.New(dim, dim)
		for k := range width {
			for l := range k + 1 {
				gram := d.A.Gram(linalg.Row(weights, k*width+l))
				for i := range gram.Rows {
					for j, value := range linalg.Row(gram, i) {
						curvature.Data[(i*width+k)*dim+j*width+l], curvature.Data[(i*width+l)*dim+j*width+k] = value, value
					}
				}
			}
		}
		d.differenceParameters(curvature, z)
	}
	for j, sd := range d.priorSD {
		curvature.Data[j*curvature.Stride+j] += 1 / (sd * sd)
	}
	return curvature
}

// rowCurvatures returns minus each row's second derivatives along its predictors.
func (d *Density) rowCurvatures(z []float64) matrix {
	const block = 4096
	width, rows, count := d.Likelihood.Width, d.Rows(), len(d.priorSD)
	byPredictor, eta := linalg.Transpose(Reshaped(z[:count], width)), linalg.New(rows, width)
	for k := range width {
		setColumn(eta, k, d.A.Times(linalg.Row(byPredictor, k)))
	}
	values := make([]float64, len(d.start))
	d.Likelihood.Parameters.Constrain(values, z[count:])
	likelihood, curvatures := d.Likelihood.At(AsColumn(values)), linalg.New(rows, width*width)
	parallel.For((rows+block-1)/block, func(b int) {
		part := func(m matrix) matrix { return Reshaped(m.Data[b*block*m.Cols:min(rows, (b+1)*block)*m.Cols], m.Cols) }
		likelihood.Sum([]float64{0}, b*block, part(eta), family.Wanted{Slopes: true, Curvature: part(curvatures)})
	})
	return curvatures
}

// differenceParameters fills the rows and columns of the family's parameters from central differences of the gradient.
func (d *Density) differenceParameters(curvature matrix, z []float64) {
	// Raw parameters bend on a scale of 1, so this step leaves an error of about 10⁻¹⁰.
	const step = 1e-5
	count, params := len(d.priorSD), len(d.start)
	if params == 0 {
		return
	}
	points, grad := linalg.New(len(z), 2*params), linalg.New(len(z), 2*params)
	for j, value := range z {
		copy(linalg.Row(points, j), slices.Repeat([]float64{value}, 2*params))
	}
	for k := range params {
		floats.Add(linalg.Row(points, count+k)[2*k:][:2], []float64{step, -step})
	}
	d.LogDensity(make([]float64, 2*params), &grad, points)
	for k := range params {
		for j := range z {
			slopes := linalg.Row(grad, j)[2*k:]
			second := (slopes[1] - slopes[0]) / (2 * step)
			linalg.Row(curvature, j)[count+k], linalg.Row(curvature, count+k)[j] = second, second
		}
	}
}
