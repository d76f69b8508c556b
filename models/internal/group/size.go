package group

import (
	"runtime"

	"sandwich/inference"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

const (
	// maxFactorNumbers is 200 MB, and seconds of work for each of a thousand values of θ.
	maxFactorNumbers = 25_000_000
	// maxOuter is where differences along every pair of θ's coordinates take too long.
	maxOuter = 100
)

// SizeOf returns what a model with so many dense columns would cost, or says why it is past a limit.
// The terms need no Columns. Work is that of one value of θ.
func SizeOf(l *family.Likelihood, dense int, blocks []Covariance, terms []Term) (latent.Size, error) {
	outer, rows := len(l.Parameters.Start()), len(l.Y)
	for _, c := range blocks {
		outer += c.parameters()
	}
	for _, term := range terms {
		outer += term.parameters()
	}
	if outer > maxOuter {
		return latent.Size{}, fault.Setting("formula", "The model has %d spreads and correlations, and the limit is %d. Leave out some terms, or make the slopes independent with ||.", outer, maxOuter)
	}
	factors := factorsOf(terms)
	_, width, effects, pattern := analyse(factors, rowOrder(nil, rows))
	numbers := pattern.Entries() + (effects+dense)*dense
	if numbers > maxFactorNumbers {
		return latent.Size{}, fault.Setting("formula", "%s beside %s are too closely linked to work with: they need %s numbers at once, and the limit is %s. Of crossed groupings, only the largest can have more than a few thousand levels. Leave out a term, or some rows.",
			words.Count(effects, "group effect"), words.Count(dense, "column"), words.Grouped(numbers), words.Grouped(maxFactorNumbers))
	}
	const rowWork, newtonSteps, rowNumbers, batchNumbers = 100, 4, 16, 6 * 32
	// A fit's draws are held as they were made and as they are read, and the heap grows to nearly twice what is in use.
	const keptDraws, sampleCopies = 4096, 4
	inner := dense + effects
	work := pattern.Work() + float64(numbers*(dense+1))
	// Each core has one factor in hand and one awaiting collection, and a summary holds two for each of θ's coordinates.
	held, each := 2*outer+2, 2*numbers
	if _, exact := l.Normal(); !exact {
		work = newtonSteps*(work+float64(rows*(dense+width)*(dense+width))) + float64(32*rows*(2*(dense+width)+rowWork))
		each += batchNumbers * inner
	}
	stored := rows * (2*dense + rowNumbers + width*(width+10)/4)
	stored += sampleCopies * inner * inference.SampleSize(outer+inner, keptDraws)
	return latent.Size{Dims: outer + inner, Work: work, Bytes: 8 * int64(stored+held*numbers+runtime.GOMAXPROCS(0)*each)}, nil
}
