package models

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/inference"
)

// priorAverage estimates an evidence as the mean likelihood of draws from the prior, with the posterior mean of something beside it.
func priorAverage(draw func(*rand.Rand) (logLikelihood, value float64)) (logEvidence, margin, posteriorMean float64) {
	const draws = 600_000
	random, weights, values := rand.New(rand.NewPCG(3, 3)), make([]float64, draws), make([]float64, draws)
	for s := range weights {
		weights[s], values[s] = draw(random)
		weights[s] = math.Exp(weights[s])
	}
	mean, sd := stat.MeanStdDev(weights, nil)
	return math.Log(mean), 3 * sd / mean / math.Sqrt(draws), stat.Mean(values, weights)
}

// threeCorrelated draws a Gaussian process at three places on a line.
func threeCorrelated(random *rand.Rand, places [3]float64, covariance func(apart float64) float64) [3]float64 {
	sd := math.Sqrt(covariance(0))
	r := func(i, j int) float64 { return covariance(math.Abs(places[i]-places[j])) / (sd * sd) }
	own := math.Sqrt(max(1-r(0, 1)*r(0, 1), 1e-14))
	shared := min(max((r(1, 2)-r(0, 1)*r(0, 2))/own, -1), 1)
	a, b, c := random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
	return [3]float64{sd * a, sd * (r(0, 1)*a + own*b), sd * (r(0, 2)*a + shared*b + math.Sqrt(max(1-r(0, 2)*r(0, 2)-shared*shared, 0))*c)}
}

func sandwichIntegrated(t *testing.T, data *Data, truth, margin float64) (Integrated, *inference.Result) {
	t.Helper()
	joint, err := data.Integrate(nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	result, err := inference.Sandwich(t.Context(), joint, inference.Settings{Order: 2, Tolerance: 0.15, Seed: 1, Keep: 4096, MaxTime: time.Hour})
	if err != nil || result.Status != inference.Tight || truth < result.Lower-margin || truth > result.Upper+margin || margin > 0.08 {
		t.Fatalf("got %+v, %v, want %v ± %v", result.Interval, err, truth, margin)
	}
	return joint, result
}

// Three cells of side 10, of which the region has half of the last, with a covariate and two groups.
func TestAMapsEvidenceIsItsLikelihoodAveragedOverThePrior(t *testing.T) {
	counts, areas, heights := [2][3]float64{{4, 1, 0}, {0, 1, 2}}, [3]float64{100, 100, 50}, []float64{1, 2, 6}
	text := "x,y,kind\n29,9,a\n"
	for level, cells := range counts {
		for cell, count := range cells {
			for i := range int(count) {
				text += fmt.Sprintf("%d,%d,%c\n", 10*cell+1+i, 1+i, 'a'+level)
			}
		}
	}
	centre, spread := stat.MeanStdDev(heights, nil)
	for fields, kernel := range map[string]string{SharedField: "exponential", SeparateFields: "se"} {
		truth, margin, slope := priorAverage(func(random *rand.Rand) (logLikelihood, perUnit float64) {
			length, sd, b := math.Sqrt(250)/10*math.Exp(random.NormFloat64()), random.ExpFloat64(), random.NormFloat64()
			covariance := func(apart float64) float64 {
				if r := apart / length; kernel == "se" {
					return sd * sd * math.Exp(-r*r/2)
				}
				return sd * sd * math.Exp(-apart/length)
			}
			var f [3]float64
			for level, cells := range counts {
				if level == 0 || fields == SeparateFields {
					f = threeCorrelated(random, [3]float64{5, 15, 25}, covariance)
				}
				intercept := math.Log(floats.Sum(cells[:])/250) + 2.5*random.NormFloat64()
				for cell, count := range cells {
					eta := intercept + f[cell] + b*(heights[cell]-centre)/spread
					logLikelihood += count*eta - areas[cell]*math.Exp(eta)
				}
			}
			return logLikelihood, b / spread
		})
		data := prepare(t, read(t, text), Spec{
			Formula: "~ height", Kernel: kernel, By: "kind", Fields: fields, Grid: []int{3, 1},
			Region:     read(t, "x,y\n0,0\n30,0\n20,10\n0,10\n"),
			Covariates: read(t, "x,y,height\n2,2,0.5\n7,7,1.5\n10,3,2\n33,5,6\n"),
		})
		joint, result := sandwichIntegrated(t, data, truth, margin)
		near(t, fields+": the effect of height", data.Findings(joint, result.Sample, 1).Effects[1].Mean, slope, 0.03)
	}
}

func TestAClassifiersEvidenceIsItsLikelihoodAveragedOverThePrior(t *testing.T) {
	doses, successes, text := [3]float64{0, 1, 3}, [3]int{1, 4, 0}, "dose,y\n"
	var column []float64
	for i := range 12 {
		text, column = text+fmt.Sprintf("%v,%v\n", doses[i%3], i/3 < successes[i%3]), append(column, doses[i%3])
	}
	// The root mean square distance between two rows is √2 sds.
	typical := math.Sqrt2 * stat.StdDev(column, nil)
	truth, margin, wantSD := priorAverage(func(random *rand.Rand) (logLikelihood, sd float64) {
		length, sd := typical*math.Exp(random.NormFloat64()), 2.5*random.ExpFloat64()
		for k, f := range threeCorrelated(random, doses, func(apart float64) float64 { return sd * sd * math.Exp(-apart*apart/length/length/2) }) {
			logLikelihood += math.Log(math.Pow(distuv.UnitNormal.CDF(f), float64(successes[k])) * math.Pow(distuv.UnitNormal.CDF(-f), float64(4-successes[k])))
		}
		return logLikelihood, sd
	})
	data := prepare(t, read(t, text), Spec{Model: "gp", Formula: "y ~ dose"})
	joint, result := sandwichIntegrated(t, data, truth, margin)
	near(t, "the signal sd", data.Findings(joint, result.Sample, 1).Spreads[1].Mean, wantSD, 0.3)
}

// Noise in each cell lies on a broad hill. A climb from the prior's centre stops on the way to the noise's own length.
func TestThePilotFindsTheBetterOfTwoScales(t *testing.T) {
	const side = 24
	pilotAt := func(roughness float64) Pilot {
		random, text := rand.New(rand.NewPCG(1, 1)), []byte("x,y\n")
		for cell := range side * side {
			x, y := float64(cell%side)+0.5, float64(cell/side)+0.5
			count := distuv.Poisson{Lambda: 6 * math.Exp(0.5*math.Sin(x/5)*math.Cos(y/6)+roughness*random.NormFloat64()), Src: random}.Rand()
			for range int(count) {
				text = fmt.Appendf(text, "%v,%v\n", x, y)
			}
		}
		joint, _ := prepare(t, read(t, string(text)), Spec{Formula: "~ 1", Window: []float64{0, side, 0, side}, Grid: []int{side, side}}).Integrate(nil, nil)
		pilot, err := joint.Pilot(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return pilot
	}
	if rough := pilotAt(0.3); math.Exp(rough.Q.Mean()[0]) > 1 || rough.Rival != 0 {
		t.Errorf("the likeliest length is e^%v, want under a cell, with no rival: %+v", rough.Q.Mean()[0], rough)
	}
	if even := pilotAt(0.25); math.Exp(even.Q.Mean()[0]) < 5 || math.Abs(even.Rival-1) > 0.5 {
		t.Errorf("the likeliest length is e^%v, want the hill's, with the noise's as its rival: %+v", even.Q.Mean()[0], even)
	}
}
