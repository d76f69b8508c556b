package lessons

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const cellWidth = float64(plotSide) / plotCells

// priorField returns a source of draws of the Gaussian process in the plot's cells.
func priorField(t *testing.T, random *rand.Rand) func() []float64 {
	line := mat.NewSymDense(plotCells, nil)
	for i := range plotCells {
		for j := range i {
			line.SetSym(i, j, math.Exp(-math.Pow(float64(i-j)*cellWidth/plotKernel.Length, 2)/2))
		}
		line.SetSym(i, i, 1+1e-9)
	}
	var factor mat.Cholesky
	if !factor.Factorize(line) {
		t.Fatal("the kernel has no factor")
	}
	root, noise := mat.DenseCopyOf(factor.RawU()), mat.NewDense(plotCells, plotCells, nil)
	return func() []float64 {
		var half, field mat.Dense
		noise.Apply(func(int, int, float64) float64 { return plotKernel.SignalSD * random.NormFloat64() }, noise)
		half.Mul(root.T(), noise)
		field.Mul(&half, root)
		return field.RawMatrix().Data
	}
}

// sliceSample finds the log intensity's moments by elliptical slice sampling
// (Murray, Adams and MacKay, 2010), which shares nothing with the engine or the model.
func sliceSample(t *testing.T, occupied []int) (mean, sd []float64) {
	const warmUp, draws, cells = 500, 20_000, plotCells * plotCells
	logLikelihood := func(field []float64) (total float64) {
		for _, value := range field {
			total -= cellWidth * cellWidth * priorIntensity * math.Exp(value)
		}
		for _, cell := range occupied {
			total += field[cell]
		}
		return total
	}
	random := rand.New(rand.NewPCG(7, 7))
	prior, field, proposal := priorField(t, random), make([]float64, cells), make([]float64, cells)
	mean, sd = make([]float64, cells), make([]float64, cells)
	for step := range warmUp + draws {
		other, level := prior(), logLikelihood(field)-random.ExpFloat64()
		high := 2 * math.Pi * random.Float64()
		low := high - 2*math.Pi
		for angle := high; ; angle = low + (high-low)*random.Float64() {
			floats.AddScaled(floats.ScaleTo(proposal, math.Cos(angle), field), math.Sin(angle), other)
			if logLikelihood(proposal) > level {
				break
			}
			if angle < 0 {
				low = angle
			} else {
				high = angle
			}
		}
		field, proposal = proposal, field
		for cell := 0; cell < cells && step >= warmUp; cell++ {
			mean[cell] += field[cell] / draws
			sd[cell] += field[cell] * field[cell] / draws
		}
	}
	for cell := range mean {
		mean[cell], sd[cell] = mean[cell]+math.Log(priorIntensity), math.Sqrt(sd[cell]-mean[cell]*mean[cell])
	}
	return mean, sd
}

func TestHMCMatchesAnotherSampler(t *testing.T) {
	a := ask[*Uncertainty](t, "uncertainty?trees=3.2-11.5_3.9-11.5_3.2-10.7_3.3-11.6_12.2-2")
	mean, sd := sliceSample(t, []int{15*plotCells + 4, 15*plotCells + 5, 14*plotCells + 4, 15*plotCells + 4, 2*plotCells + 16})
	hmc, cells := a.Methods["hmc"], float64(len(mean))
	// The slice sampler's draws are worth a few hundred, which sets the tolerances.
	near(t, "the mean's error", floats.Distance(hmc.Mean, mean, 1)/cells, 0, 0.1)
	near(t, "the average sd", hmc.AverageSD, stat.Mean(sd, nil), 0.04)
	near(t, "R̂", float64(a.RHat), 1, 0.03)
}

func TestDoubtShrinksAmongTreesAndBBVIIsTooSure(t *testing.T) {
	const among, away = 13*plotCells + 6, 5*plotCells + 14
	grove := "trees=4.8-10" + strings.Repeat("_4-9_5.5-10.5_4.8-10", 6)
	for _, settings := range []string{"trees=", grove} {
		m := ask[*Uncertainty](t, "uncertainty?"+settings).Methods
		if !(m["bbvi"].AverageSD < m["hmc"].AverageSD && m["bbvi"].AverageSD < m["chivi"].AverageSD) || m["chivi"].SDError > 0.05 {
			t.Errorf("%.12s: average sds %v (BBVI), %v (CHIVI), %v (HMC)", settings, m["bbvi"].AverageSD, m["chivi"].AverageSD, m["hmc"].AverageSD)
		}
		for method, belief := range m {
			if settings == grove && !(belief.SD[among] < belief.SD[away]/2 && belief.Mean[among] > belief.Mean[away]+2) {
				t.Errorf("%s does not see the grove", method)
			}
		}
	}
	crude := ask[*Uncertainty](t, "uncertainty?family=meanfield&"+grove).Methods["bbvi"]
	near(t, "a mean-field sd in the grove, less that at its mirror image", crude.SD[among]-crude.SD[plotCells*plotCells-1-among], 0, 1e-3)
}
