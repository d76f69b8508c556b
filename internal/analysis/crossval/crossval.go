// Package crossval measures how well each method predicts rows that it has not seen.
package crossval

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/version"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// foldsAtOnce bounds the memory of the folds in progress.
const foldsAtOnce = 2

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
	result.Note(scheme.notes(p.Data.Formula)...)
	if time.Now().After(p.Deadline) {
		result.Notes = append(result.Notes, fmt.Sprintf("The time limit of %v cut this short: the scores are from %d of the %s, and the last of those were hurried. Allow more time (--max-time).", settings.Duration(p.Engine.MaxTime), started, scheme))
	}
	return result, nil
}

// foldScore is one method's mean loss on one fold.
type foldScore struct {
	models.Score
	problem string
}

func scoreFold(ctx context.Context, p *fit.Plan, train, test []int) (map[string]foldScore, error) {
	data, err := p.Data.Subset(train)
	if err != nil {
		return nil, inTraining(err)
	}
	joint, posteriors, err := p.Posteriors(ctx, data)
	if err != nil {
		return nil, inTraining(err)
	}
	scorer := p.Data.Scorer(test, data, joint, p.Engine.Seed)
	scores := map[string]foldScore{}
	for _, posterior := range posteriors {
		score := foldScore{problem: posterior.Problem}
		if posterior.Q != nil {
			score.Score = scorer(posterior.Q)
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

func poolFolds(p *fit.Plan, folds []map[string]foldScore) *Result {
	result := &Result{
		Rows: len(p.Data.Rows), Methods: map[string]Score{}, Measure: "error rate",
		Remarks: p.Preview(settings.Crossval).Remarks, Version: version.String(),
	}
	// Programs written for the first release find the warnings among the notes.
	result.Notes = append(slices.Concat(result.Warnings, result.Notes), "Scaling, and any kernel search, saw the training rows only.")
	finish := func(meanLoss float64) float64 { return meanLoss }
	if outcome := p.Data.Info.Outcome; outcome != models.Binary && outcome != models.Classes {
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
			if score.Observations > 0 {
				rows, losses = append(rows, score.Observations), append(losses, score.Loss)
				errors, logLosses = append(errors, finish(score.Loss)), append(logLosses, score.LogLoss)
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
