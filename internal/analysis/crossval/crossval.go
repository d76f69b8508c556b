// Package crossval measures how well each method predicts rows that it has not seen.
package crossval

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/version"
	"sandwich/internal/text/words"
	"sandwich/models"
)

const (
	defaultFolds = 10
	mostSplits   = 1000
	// foldsAtOnce bounds the memory of the folds in progress.
	foldsAtOnce = 2
)

// Check finds what is wrong with settings, and previews the cross-validation.
func Check(table *datasets.Table, asked settings.Settings) (fit.Preview, error) {
	p, scheme, err := newScheme(table, asked)
	if err != nil {
		return fit.Preview{}, err
	}
	preview := p.Preview(settings.Crossval)
	preview.Title, preview.Bytes = scheme.String()+" of "+preview.Title, foldsAtOnce*preview.Bytes
	return preview, nil
}

// scheme is a way to split rows into those to train on and those to test.
type scheme struct {
	rows, count int
	// random says that each split is drawn afresh, where folds share one shuffle.
	random bool
	seed   uint64
}

func newScheme(table *datasets.Table, asked settings.Settings) (*fit.Plan, scheme, error) {
	p, err := fit.NewPlan(table, asked)
	if err != nil {
		return nil, scheme{}, err
	}
	rows := len(p.Data.Rows)
	s := scheme{rows: rows, count: settings.Or(asked.Folds, min(defaultFolds, rows)), seed: p.Engine.Seed}
	if asked.Splits != nil {
		s.count, s.random = *asked.Splits, true
	}
	switch {
	case p.Data.Design == nil:
		err = fault.Setting("model", "Cross-validation predicts held-out rows, and a point pattern has none. Compare Cox models by their evidence.")
	case asked.Folds != nil && asked.Splits != nil:
		err = fault.Setting("splits", "Give folds or splits, not both.")
	case rows < 4:
		err = fault.Setting("folds", "Cross-validation needs at least 4 rows, and these data have %d.", rows)
	case s.random && (s.count < 1 || s.count > mostSplits):
		err = fault.Setting("splits", "The number of splits must be from 1 to %s, not %d.", words.Grouped(mostSplits), s.count)
	case !s.random && (s.count < 2 || s.count > min(rows, mostSplits)):
		err = fault.Setting("folds", "The number of folds must be from 2 to %s, not %d.", words.Grouped(min(rows, mostSplits)), s.count)
	}
	return p, s, err
}

func (s scheme) String() string {
	if s.random {
		return words.Count(s.count, "random 90/10 split")
	}
	return words.Count(s.count, "fold")
}

func (s scheme) split(index int) (train, test []int) {
	shuffle, from, to := 0, index*s.rows/s.count, (index+1)*s.rows/s.count
	if s.random {
		shuffle, from, to = index, 0, max(1, (s.rows+5)/10)
	}
	order := rand.New(rand.NewPCG(s.seed, uint64(shuffle)*0x9e3779b97f4a7c15)).Perm(s.rows)
	return slices.Sorted(slices.Values(slices.Concat(order[:from], order[to:]))), slices.Sorted(slices.Values(order[from:to]))
}

// Run scores each method on the held-out rows of every split.
func Run(ctx context.Context, table *datasets.Table, asked settings.Settings, watcher event.Watcher) (*Result, error) {
	p, scheme, err := newScheme(table, asked)
	if err != nil {
		return nil, err
	}
	var lock sync.Mutex
	folds, failures, started, done := make([]map[string]foldScore, scheme.count), make([]error, scheme.count), 0, 0
	// claim reports a finished fold, if there is one, and hands out the next while time remains.
	claim := func(finished int) (index int, ok bool) {
		lock.Lock()
		defer lock.Unlock()
		done += finished
		watcher.Send("progress", event.Progress{Message: "Cross-validating by " + scheme.String(), Done: done, Total: scheme.count})
		if started == scheme.count || ctx.Err() != nil || (started > 0 && time.Now().After(p.Deadline)) {
			return 0, false
		}
		started++
		return started - 1, true
	}
	parallel.For(foldsAtOnce, func(int) {
		for index, ok := claim(0); ok; index, ok = claim(1) {
			train, test := scheme.split(index)
			folds[index], failures[index] = scoreFold(ctx, p, train, test)
		}
	})
	if err := cmp.Or(ctx.Err(), cmp.Or(failures...)); err != nil {
		return nil, err
	}
	result := poolFolds(p, folds[:started])
	result.Scheme, result.Answer = scheme.String(), result.Measure+" "+words.Short(float64(result.Methods["chivi"].Error))
	if time.Now().After(p.Deadline) {
		result.Notes = append(result.Notes, fmt.Sprintf("The time limit of %v cut this short: the scores are from %d of the %s, and the last of those were hurried. Allow more time (--max-time).", settings.Duration(p.Engine.MaxTime), started, scheme))
	}
	return result, nil
}

// foldScore is one method's mean loss on one fold.
type foldScore struct {
	rows, loss, logLoss float64
	problem             string
}

func scoreFold(ctx context.Context, p *fit.Plan, train, test []int) (map[string]foldScore, error) {
	data, err := p.Data.Subset(train)
	if err != nil {
		return nil, err
	}
	joint, posteriors, err := p.Posteriors(ctx, data)
	if err != nil {
		return nil, inTraining(err)
	}
	predictive, ok := joint.(models.Predictive)
	if !ok {
		return nil, fault.Setting("model", "The %s model does not predict new rows.", data.Info.Name)
	}
	forecaster := predictive.Forecaster(data.Design.Matrix(subset.Pick(p.Data.Rows, test)), subset.Pick(p.Data.Offset, test))
	scores := map[string]foldScore{}
	for _, posterior := range posteriors {
		score := foldScore{problem: posterior.Problem}
		if posterior.Q != nil {
			score.add(forecaster(posterior.Q), subset.Pick(p.Data.Y, test), data.Info.Outcome)
		}
		scores[posterior.Name] = score
	}
	return scores, nil
}

// inTraining says that a fault of the data is that of one split, since the whole passed the same check.
func inTraining(err error) error {
	if known := fault.From(err); known.Code == fault.Invalid {
		return fault.Setting(known.Field, "The training rows of one split cannot be fitted. %s", known.Message)
	}
	return err
}

func (s *foldScore) add(forecast models.Forecast, observed []float64, outcome models.Outcome) {
	s.rows = float64(len(observed))
	for i, y := range observed {
		predicted := forecast.Typical(i)
		if outcome == models.Binary {
			predicted = math.Round(predicted)
		}
		s.loss += (y - predicted) * (y - predicted) / s.rows
		s.logLoss -= forecast.LogDensity(i, y) / s.rows
	}
}

func poolFolds(p *fit.Plan, folds []map[string]foldScore) *Result {
	result := &Result{
		Rows: len(p.Data.Rows), Methods: map[string]Score{}, Measure: "error rate",
		Remarks: p.Preview(settings.Crossval).Remarks, Version: version.String(),
	}
	// Programs written for the first release find the warnings among the notes.
	result.Notes = append(slices.Concat(result.Warnings, result.Notes), "Scaling, and any kernel search, saw the training rows only.")
	finish := func(meanLoss float64) float64 { return meanLoss }
	if p.Data.Info.Outcome != models.Binary {
		result.Measure, finish = "root mean squared error", math.Sqrt
	}
	for _, name := range slices.Concat([]string{"bbvi", "chivi"}, settings.Named("baselines").Values()) {
		if _, ran := folds[0][name]; !ran {
			continue
		}
		var rows, losses, errors, logLosses []float64
		problem, troubled := "", 0
		for _, fold := range folds {
			score := fold[name]
			if score.problem != "" {
				problem = score.problem
				troubled++
			}
			if score.rows > 0 {
				rows, losses = append(rows, score.rows), append(losses, score.loss)
				errors, logLosses = append(errors, finish(score.loss)), append(logLosses, score.logLoss)
			}
		}
		result.Methods[name] = Score{
			Error: fit.Number(finish(stat.Mean(losses, rows))), ErrorSD: fit.Number(stat.StdDev(errors, nil)), LogLoss: fit.Number(stat.Mean(logLosses, rows)),
		}
		if troubled > 0 {
			result.Notes = append(result.Notes, fmt.Sprintf("%s, in %d of %d fits: %s", name, troubled, len(folds), problem))
		}
	}
	return result
}
